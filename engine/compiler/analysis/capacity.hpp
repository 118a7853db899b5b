#pragma once

#include "compiler/analysis/spawn_bounds.hpp"

namespace mote {

// Sets each emitter's capacity and the program's times, and reports a population over the limits.
void plan_capacities(const EffectDefinition& effect, const EventGraph& event_graph,
                     std::span<const EmitterBounds> emissions, Program& program, Diagnostics& diagnostics);

} // namespace mote
