#pragma once

#include "effect/effect.hpp"

namespace mote {

// Gives the effect a collider for each object of its scene that asks to be one.
void add_object_colliders(EffectDefinition& effect);

} // namespace mote
