#pragma once

#include "compiler/census.hpp"

namespace mote {

// Sets each emitter's capacity and the program's times, and reports a population over the limits.
void plan_capacities(const EffectDefinition& effect, const Lineage& lineage,
                     std::span<const Emission> emissions, Program& program, Diagnostics& diagnostics);

} // namespace mote
