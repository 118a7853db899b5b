#include "api/state.hpp"
#include "assets/cache.hpp"

namespace mote::inline v1 {
namespace {

std::shared_ptr<const Effect::Data> compiled(const std::string& path, std::optional<std::string> text,
                                             FileReader reader) {
    // Effects that are in use at one time share their textures, and it keeps no others.
    static const auto cache = std::make_shared<AssetCache>(0);
    auto data = std::make_shared<Effect::Data>();
    data->compile = [path, text = std::move(text)](FileReader read) {
        CompileOptions options(Purpose::embedding);
        options.cache = cache;
        options.read_file = std::move(read);
        return text ? compile_text(*text, path, options) : compile_file(path, options);
    };
    data->reads_as_loaded = ReaderWatch(std::move(reader));
    const bool is_on_disk = !data->reads_as_loaded.has_reader();
    if (is_on_disk)
        data->files_as_loaded.watch({path});
    const Compilation compilation = data->compile(data->reads_as_loaded.recording());
    if (is_on_disk)
        data->files_as_loaded.watch(compilation.files);

    data->diagnostics = published(compilation.diagnostics);
    data->program = compilation.program;
    if (!data->program)
        return data;
    for (const EmitterProgram& emitter : data->program->emitters)
        data->emitter_names.push_back(emitter.name);
    for (const ParameterSlot& parameter : data->program->parameters)
        data->parameter_names.push_back(parameter.name);
    return data;
}

const Effect::Data& or_empty(const std::shared_ptr<const Effect::Data>& data) {
    static const Effect::Data empty;
    return data ? *data : empty;
}

} // namespace

std::vector<Diagnostic> published(const std::vector<SourceDiagnostic>& diagnostics) {
    std::vector<Diagnostic> all;
    all.reserve(diagnostics.size());
    for (const SourceDiagnostic& d : diagnostics)
        all.push_back({info(d.code).severity == Severity::error, info(d.code).name, d.message, d.help, d.path,
                       d.pointer, d.line, d.column, to_text(d)});
    return all;
}

Effect Effect::load(const std::string& path, FileReader reader) {
    Effect effect;
    effect.data_ = compiled(path, {}, std::move(reader));
    return effect;
}

Effect Effect::parse(std::string_view json, const std::string& path, FileReader reader) {
    Effect effect;
    effect.data_ = compiled(path, std::string(json), std::move(reader));
    return effect;
}

Effect::operator bool() const { return or_empty(data_).program != nullptr; }
const std::vector<Diagnostic>& Effect::diagnostics() const { return or_empty(data_).diagnostics; }
const std::vector<std::string>& Effect::emitter_names() const { return or_empty(data_).emitter_names; }
const std::vector<std::string>& Effect::parameter_names() const { return or_empty(data_).parameter_names; }

} // namespace mote::inline v1
