#include "api/state.hpp"
#include "assets/cache.hpp"

namespace mote {
inline namespace v1 {
namespace {

std::shared_ptr<const Effect::Data> compile_effect(const std::string& path, std::optional<std::string> text,
                                                   FileReader reader) {
    // Effects that are loaded at the same time share their assets. The cache keeps no unused ones.
    static const auto cache = std::make_shared<AssetCache>(0);
    const auto compiler = [path, text = std::move(text)](FileReader read) {
        CompileOptions options(Purpose::embedding);
        options.cache = cache;
        options.read_file = std::move(read);
        return text ? compile_text(*text, path, options) : compile_file(path, options);
    };
    auto data = std::make_shared<Effect::Data>(Effect::Data{.source = {path, compiler, std::move(reader)}});
    const Compilation compilation = data->source.compile();
    data->diagnostics = to_public(compilation.diagnostics);
    data->program = compilation.program;
    if (!data->program)
        return data;
    for (const EmitterProgram& emitter : data->program->emitters)
        data->emitter_names.push_back(emitter.name);
    for (const ParameterSlot& parameter : data->program->parameters)
        data->parameter_names.push_back(parameter.name);
    return data;
}

template <class T>
const std::vector<T>& empty_list() {
    static const std::vector<T> empty;
    return empty;
}

} // namespace

std::vector<Diagnostic> to_public(const std::vector<SourceDiagnostic>& diagnostics) {
    std::vector<Diagnostic> all;
    all.reserve(diagnostics.size());
    for (const SourceDiagnostic& d : diagnostics)
        all.push_back({info(d.code).severity == Severity::error, info(d.code).name, d.message, d.help, d.path,
                       d.pointer, d.line, d.column, to_text(d)});
    return all;
}

Effect Effect::load(const std::string& path, FileReader reader) {
    Effect effect;
    effect.data_ = compile_effect(path, {}, std::move(reader));
    return effect;
}

Effect Effect::parse(std::string_view json, const std::string& path, FileReader reader) {
    Effect effect;
    effect.data_ = compile_effect(path, std::string(json), std::move(reader));
    return effect;
}

Effect::operator bool() const { return data_ && data_->program; }

const std::vector<Diagnostic>& Effect::diagnostics() const {
    return data_ ? data_->diagnostics : empty_list<Diagnostic>();
}

const std::vector<std::string>& Effect::emitter_names() const {
    return data_ ? data_->emitter_names : empty_list<std::string>();
}

const std::vector<std::string>& Effect::parameter_names() const {
    return data_ ? data_->parameter_names : empty_list<std::string>();
}

} // namespace v1
} // namespace mote
