#include "cli/loaded_effect.hpp"

#include "cli/default_time.hpp"
#include "compiler/compiler.hpp"
#include "format/scalars.hpp"
#include "format/text.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace mote::cli {
namespace {

// Parses a value in the effect file's syntax, except that a colour needs no quotes and a vector no brackets.
std::optional<std::vector<double>> parse_constant(std::string text) {
    if (text.starts_with('#'))
        text = json_string(text);
    else if (text.find(',') != std::string::npos && !text.starts_with('['))
        text = '[' + text + ']';
    else if (const size_t digits = text.starts_with('-') ? 1 : 0; text[digits] == '.')
        text.insert(digits, "0");
    Diagnostics diagnostics;
    Constant constant;
    const auto json = parse_json(std::make_shared<const Source>("", text), diagnostics);
    if (!json || !read_constant({&*json, {}, &diagnostics}, constant))
        return {};
    return constant.components;
}

void assign(PlaybackSettings& settings, const Program& program, const std::string& assignment) {
    const auto usage_error = [&](const std::string& reason) {
        return UsageError(fmt::format("--set {}: {}", in_quotes(assignment), reason));
    };
    const size_t equals = assignment.find('=');
    if (equals == std::string::npos)
        throw usage_error("write it as name=value");
    const std::string name = assignment.substr(0, equals);

    const std::vector<ParameterSlot>& slots = program.parameters;
    const auto slot =
        std::find_if(slots.begin(), slots.end(), [&](const ParameterSlot& s) { return s.name == name; });
    if (slot == slots.end()) {
        std::vector<std::string> names(slots.size());
        std::transform(slots.begin(), slots.end(), names.begin(),
                       [](const ParameterSlot& s) { return s.name; });
        throw usage_error("the effect has no such parameter. " + suggest(name, names));
    }

    auto values = parse_constant(assignment.substr(equals + 1));
    const size_t width = slot->initial.size();
    if (values && width == 3 && assignment[equals + 1] == '#')
        values->pop_back(); // A hex colour always has an alpha.
    if (!values || values->size() != width)
        throw usage_error(width == 1 ? "it takes one number, such as 0.5"
                                     : fmt::format("it takes {} numbers with commas between{}", width,
                                                   width > 2 ? ", or a hex colour" : ""));
    if (std::any_of(values->begin(), values->end(),
                    [&](double v) { return v < slot->range.min || v > slot->range.max; }))
        throw usage_error("the effect allows values " + describe(slot->range));
    settings.parameters[name] = std::move(*values);
}

} // namespace

Backend PlayOptions::requested_backend() const {
    const std::vector<std::string> names = choices(Backend{});
    return static_cast<Backend>(std::find(names.begin(), names.end(), backend) - names.begin());
}

PlaybackSettings PlayOptions::settings_for(const Program& program) const {
    PlaybackSettings settings{.seed = seed};
    for (const std::string& assignment : assignments)
        assign(settings, program, assignment);
    return settings;
}

void print_diagnostics(const std::vector<SourceDiagnostic>& diagnostics) {
    for (const SourceDiagnostic& diagnostic : diagnostics)
        fmt::print(stderr, "{}", to_text(diagnostic));
}

LoadedEffect::LoadedEffect(const std::string& path, const PlayOptions& options)
    : options_(options),
      backends_(std::make_shared<BackendSelector>(
          options.requested_backend(), options.threads,
          std::make_unique<gpu::GlProvider>([this]() -> gl::Device& { return device(); }))) {
    Compilation compilation = compile_file(path);
    print_diagnostics(compilation.diagnostics);
    if (!compilation.program)
        throw InvalidEffect();
    program_ = std::move(compilation.program);
    files_ = std::move(compilation.files);
}

double LoadedEffect::start_time(std::optional<double> requested) const {
    if (requested)
        return *requested;
    Playback probe(BackendSelector::for_measuring(options_.threads), program_,
                   options_.settings_for(*program_));
    return find_fullest_time(probe.player());
}

gl::Device& LoadedEffect::device() { return (context_ ? *context_ : context_.emplace()).device(); }

} // namespace mote::cli
