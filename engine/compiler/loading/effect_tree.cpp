#include "compiler/loading/effect_tree.hpp"

#include "format/files.hpp"
#include "format/limits.hpp"
#include "format/text.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace mote {
namespace {

constexpr FileMessages effect_messages{"effect", "Save it again.", "Split it into several."};

void check_parameters(const Placement& placement, const EffectDefinition& effect, Diagnostics& diagnostics) {
    std::map<std::string, const Parameter*> known;
    for (size_t i = 0; !placement.parameters.empty() && i < effect.parameters.size(); ++i)
        known.emplace(effect.parameters[i].name, &effect.parameters[i].value);
    for (const auto& given : placement.parameters)
        if (!known.contains(given.name) && !diagnostics.is_full())
            diagnostics.report(
                Code::unknown_key, given.name_location,
                fmt::format("{} has no parameter {}", in_quotes(placement.file), in_quotes(given.name)),
                suggest(given.name, nearby_keys(known, given.name)));
}

} // namespace

void EffectNode::set_include_chain(Diagnostics& diagnostics) const {
    for (const EffectNode* child = this; child->parent != nullptr; child = child->parent)
        diagnostics.set_placement(child->effect->location.source->path(),
                                  child->placement->location_of("file"));
}

EffectTree::EffectTree(const EffectDefinition& root, Storage& storage, Diagnostics& diagnostics)
    : storage_(storage), diagnostics_(diagnostics), emitters_(root.emitters.size()) {
    std::vector<std::string> chain;
    if (!root.effects.empty())
        chain.push_back(storage.identity_of(root.location.source->path()));
    expand(nodes_.emplace_back(EffectNode{&root}), chain);
}

void EffectTree::expand(const EffectNode& node, std::vector<std::string>& chain) {
    for (const Placement& placement : node.effect->effects) {
        if (exceeds_limit_ || diagnostics_.is_full() || !fits_placement_limit(placement))
            return;
        if (!placement.has("file") || (placement.has_errors && placement.file.empty()))
            continue;
        node.set_include_chain(diagnostics_);
        const auto& [identity, error] = read(placement, chain);
        report_file_problem(error, effect_messages, placement.file, placement.location_of("file"),
                            diagnostics_);
        if (error)
            continue;
        if (std::find(chain.begin(), chain.end(), identity) != chain.end()) {
            diagnostics_.report(Code::nesting_cycle, placement.location_of("file"),
                                in_quotes(placement.file) +
                                    " contains this effect, so placing it here makes a cycle",
                                "Remove one of the placements.");
            continue;
        }
        const std::optional<EffectDefinition>& effect = effects_[identity];
        if (!effect || !fits_limits(placement, *effect, chain.size()))
            continue;
        check_parameters(placement, *effect, diagnostics_);

        const EffectNode& child = nodes_.emplace_back(
            EffectNode{&*effect, &node, &placement, node.prefix + placement.name.value_or("") + '/',
                       node.start_time() + placement.start, emitters_});
        emitters_ += effect->emitters.size();
        chain.push_back(identity);
        expand(child, chain);
        chain.pop_back();
    }
}

const EffectTree::PlacedFile& EffectTree::read(const Placement& placement,
                                               const std::vector<std::string>& chain) {
    const std::string& from = placement.location.source->path();
    const auto [entry, is_new] = files_.try_emplace(resolve_path(from, placement.file));
    PlacedFile& placed = entry->second;
    if (!is_new)
        return placed;
    StoredFile file = storage_.find(from, placement.file);
    placed = {file.identity, file.error};
    if (file.error || file.identity == chain.front() || effects_.contains(file.identity))
        return placed;
    try {
        const std::string path = file.path, bytes = storage_.read(std::move(file), limits::effect_file_bytes);
        diagnostics_.set_placement(path, placement.location_of("file"));
        effects_[placed.identity] = read_effect(std::make_shared<const Source>(path, bytes), diagnostics_);
    } catch (const AssetError& error) {
        placed.error = error;
    }
    return placed;
}

// Invalid placements and effects without emitters count too; otherwise they could multiply exponentially.
bool EffectTree::fits_placement_limit(const Placement& placement) {
    constexpr size_t limit = limits::placements;
    return ++placements_ <= limit ||
           report_limit(placement, fmt::format("more effects are placed than the limit of {}", limit));
}

bool EffectTree::fits_limits(const Placement& placement, const EffectDefinition& effect, size_t depth) {
    if (depth > limits::effect_depth)
        return report_limit(
            placement, fmt::format("effects nest deeper than the limit of {} levels", limits::effect_depth));
    return emitters_ + effect.emitters.size() <= limits::emitters ||
           report_limit(placement,
                        fmt::format("with the placed effects, there are more emitters than the limit of {}",
                                    limits::emitters));
}

bool EffectTree::report_limit(const Placement& placement, std::string message) {
    diagnostics_.report(
        Code::limit_exceeded, placement.location_of("file"), std::move(message),
        R"(Place fewer effects. To repeat an emitter, use "copies", which does not count toward this limit.)");
    exceeds_limit_ = true;
    return false;
}

} // namespace mote
