#pragma once

#include "effect/effect.hpp"

namespace mote {

// Adds to the effect's colliders one for each object of its scene that asks to be one.
void add_object_colliders(Effect& effect);

} // namespace mote
