#pragma once

#include "compiler/analysis/emitter_bounds.hpp"
#include "compiler/loading/event_graph.hpp"
#include "compiler/tracing/render_data.hpp"

// Warnings about effects that are valid but almost certainly not what the author intended.
namespace mote {

// Warns about invisible particles, unstable springs, dropped spawns and 0-255 colours. The emitter must have
// been traced without errors.
void lint_emitter(const EmitterContext& context, const FrameSample& frame_sample,
                  const RenderData& render_data, const EmitterBounds& emitter_bounds,
                  const EmitterProgram& program);

// Warns about emitters that never spawn a particle.
void lint_never_emits(const EventGraph& event_graph, std::span<const EmitterBounds> all_bounds,
                      Diagnostics& diagnostics);

// Collects the parameters, named values and textures that an effect uses, in order to warn about the unused
// ones.
class UsedNames {
public:
    void add(const EmitterContext& traced);
    bool contains(const void* entry) const { return entries_.contains(entry); }
    void report_unused(const EffectTree& tree, Diagnostics& diagnostics);

private:
    std::map<const EffectDefinition*, std::set<std::string, std::less<>>> names_;
    std::set<const void*> entries_;
};

} // namespace mote
