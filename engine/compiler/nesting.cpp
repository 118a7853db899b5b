#include "compiler/nesting.hpp"

#include "format/files.hpp"
#include "format/limits.hpp"
#include "format/text.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace mote {
namespace {

// The same for all the names of one file.
std::string identity_of(const std::string& path) {
    std::error_code error;
    const std::filesystem::path canonical = std::filesystem::weakly_canonical(native_path(path), error);
    return error ? path : path_text(canonical);
}

void check_parameters(const Placement& placement, const Effect& effect, Diagnostics& diagnostics) {
    std::vector<std::string> names;
    for (const Entry<Parameter>& parameter : effect.parameters)
        names.push_back(parameter.name);
    for (const auto& given : placement.parameters)
        if (std::find(names.begin(), names.end(), given.name) == names.end())
            diagnostics.report(
                Code::unknown_key, given.name_place,
                fmt::format("{} has no parameter {}", in_quotes(placement.file), in_quotes(given.name)),
                suggest(given.name, names));
}

} // namespace

Nesting::Nesting(const Effect& outermost, Diagnostics& diagnostics)
    : diagnostics_(diagnostics), emitters_(outermost.emitters.size()) {
    std::vector<std::string> chain{identity_of(outermost.place.source->path())};
    expand(layers_.emplace_back(Layer{&outermost}), chain);
}

void Nesting::expand(const Layer& layer, std::vector<std::string>& chain) {
    for (const Placement& placement : layer.effect->effects) {
        if (is_full_ || !placement.has("file") || (placement.faulty && placement.file.empty()))
            continue;
        const std::string path = resolve_path(placement.place.source->path(), placement.file),
                          identity = identity_of(path);
        if (std::find(chain.begin(), chain.end(), identity) != chain.end()) {
            diagnostics_.report(Code::nesting_cycle, placement.place_of("file"),
                                in_quotes(placement.file) +
                                    " contains this effect, so placing it here makes a cycle",
                                "Remove one of the placements.");
            continue;
        }
        const Effect* effect = read(placement, path, identity);
        if (effect == nullptr || !fits_limits(placement, *effect, chain.size()))
            continue;
        check_parameters(placement, *effect, diagnostics_);

        const Layer& inner = layers_.emplace_back(Layer{effect, &layer, &placement,
                                                        layer.prefix + placement.name.value_or("") + '/',
                                                        layer.beginning() + placement.start, emitters_});
        emitters_ += effect->emitters.size();
        chain.push_back(identity);
        expand(inner, chain);
        chain.pop_back();
    }
}

const Effect* Nesting::read(const Placement& placement, const std::string& path,
                            const std::string& identity) {
    if (const auto known = files_.find(identity); known != files_.end())
        return known->second ? &*known->second : nullptr;
    paths_.push_back(path);
    const FileContent content = read_file(path, limits::effect_file_bytes);
    if (!content) {
        diagnostics_.report(content.fault == FileContent::Fault::too_large ? Code::limit_exceeded
                                                                           : Code::missing_asset,
                            placement.place_of("file"),
                            fmt::format("the effect {} {}", in_quotes(placement.file), content.reason),
                            "Paths are relative to this file; put an effect at " + in_quotes(path) + ".");
        return nullptr;
    }
    const std::optional<Effect>& effect = files_[identity] =
        read_effect(std::make_shared<const Source>(path, content.bytes), diagnostics_);
    return effect ? &*effect : nullptr;
}

bool Nesting::fits_limits(const Placement& placement, const Effect& effect, size_t depth) {
    // Effects without emitters count too, or they could multiply without end.
    constexpr size_t most_layers = 4 * limits::emitters;
    std::string fault;
    if (depth > limits::effect_depth)
        fault = fmt::format("effects nest deeper than the limit of {} levels", limits::effect_depth);
    else if (emitters_ + effect.emitters.size() > limits::emitters)
        fault = fmt::format("with the placed effects, there are more emitters than the limit of {}",
                            limits::emitters);
    else if (layers_.size() > most_layers)
        fault = fmt::format("more effects are placed than the limit of {}", most_layers);
    else
        return true;
    diagnostics_.report(Code::limit_exceeded, placement.place_of("file"), fault,
                        R"(Place fewer; "copies" repeats an emitter at no such cost.)");
    is_full_ = true;
    return false;
}

} // namespace mote
