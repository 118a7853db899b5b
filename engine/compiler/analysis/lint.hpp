#pragma once

#include "compiler/analysis/emitter_bounds.hpp"
#include "compiler/loading/event_graph.hpp"
#include "compiler/tracing/render_data.hpp"

// Warnings of what is valid, but can hardly be what was meant.
namespace mote {

// Of an emitter that has been traced without a fault: can it be seen, do its springs hold, do its births fit?
void lint_emitter(const EmitterContext& context, const FrameSample& frame_sample, const RenderData& look,
                  const EmitterBounds& emission, const EmitterProgram& program);

// Of the emitters in which nothing is ever born.
void lint_never_emits(const EventGraph& event_graph, std::span<const EmitterBounds> emissions,
                      Diagnostics& diagnostics);

class UsedParameters {
public:
    void add(const EmitterContext& traced);
    void report_the_others(const EffectTree& tree, Diagnostics& diagnostics);

private:
    std::map<const EffectDefinition*, std::set<std::string, std::less<>>> names_;
};

} // namespace mote
