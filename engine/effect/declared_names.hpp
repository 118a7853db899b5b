#pragma once

#include "effect/effect.hpp"

namespace mote {

// Checks the names of an effect's parameters, named values, attributes and textures: their spelling, their
// number, and that they are distinct. Also checks the syntax of every named value, and finds cycles. Drops
// any names beyond a limit.
void check_declared_names(EffectDefinition& effect, Diagnostics& diagnostics);

} // namespace mote
