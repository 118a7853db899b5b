#pragma once

#include "compiler/analysis/spawn_bounds.hpp"

namespace mote {

// Sets each emitter's capacity and the program's end and steady-state times. Reports particle counts that
// exceed the limits.
void plan_capacities(const EffectDefinition& effect, const EventGraph& event_graph,
                     std::span<const EmitterBounds> all_bounds, Program& program, Diagnostics& diagnostics);

} // namespace mote
