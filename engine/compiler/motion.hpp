#pragma once

#include "compiler/interactions.hpp"

namespace mote {

// A stretch of a particle's life that ends `lag` seconds before the end of the step.
struct Stretch {
    Float seconds;
    Float end_age;
    Float lag = 0;
};

struct Motion {
    Body body; // At the end.
    // Whether the stretch can be retraced from its end alone, because nothing in it depends on the position.
    bool reversible = true;
};

// Without `interactions`, the particle feels no other.
Motion integrate(const EmitterContext& context, const Identity& identity, const Body& start,
                 const Stretch& stretch, Interactions* interactions);

// What `steer` and `speed_limit` make of a body's velocity over a stretch that ends at it.
Vec3 constrained_velocity(const EmitterContext& context, const Identity& identity, const Body& body,
                          const Stretch& stretch);

// Of a body at the end of the step, in the emitter's space.
Vec3 acceleration_of(const EmitterContext& context, const Identity& identity, const Body& body, Float age);

} // namespace mote
