#pragma once

#include "compiler/interactions.hpp"

namespace mote {

// dv/dt = acceleration - (linear + quadratic·|v|)·v, in the emitter's space.
struct Law {
    Vec3 acceleration;
    Float linear, quadratic;

    std::array<ir::Ref, 5> refs() const {
        return {acceleration.x.ref, acceleration.y.ref, acceleration.z.ref, linear.ref, quadratic.ref};
    }
};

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

// Of all the forces, or of the one that is given. Without `interactions`, the particle feels no other.
Law law_at(const EmitterContext& context, const Identity& identity, const Body& body, Float age, Float lag,
           Interactions* interactions, const Acting<Force>* only = nullptr);

// Exact for constant acceleration and drag rate. Without drag, it is drift, kick, drift.
Body solve(const Body& start, Vec3 acceleration, Float drag, Float seconds);
Motion integrate(const EmitterContext& context, const Identity& identity, const Body& start,
                 const Stretch& stretch, Interactions* interactions);

// What `steer` and `speed_limit` make of a body's velocity over a stretch that ends at it.
Vec3 constrained_velocity(const EmitterContext& context, const Identity& identity, const Body& body,
                          const Stretch& stretch);

// A body that is at the end of the step, `lag` seconds earlier: along the parabola of its acceleration now.
Body rewind(const EmitterContext& context, const Identity& identity, const Body& end, Float age, Float lag);

} // namespace mote
