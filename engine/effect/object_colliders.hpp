#pragma once

#include "effect/effect.hpp"

namespace mote {

// Fills `object_shapes` with a collider for each of the scene's objects, and `object_colliders` with one for
// each that has a "collider" key.
void add_object_colliders(EffectDefinition& effect);

// Returns a collider with the geometry of `shape`, and the restitution and other settings of `response`.
Module<Collider> with_response(Module<Collider> shape, const Collider& response);

} // namespace mote
