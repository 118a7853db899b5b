#pragma once

#include "compiler/tracing/interactions.hpp"

namespace mote {

// dv/dt = acceleration - (linear + quadratic·|v|)·v, in the emitter's space.
struct ForceTerms {
    Vec3 acceleration;
    Float linear, quadratic;

    std::array<ir::Ref, 5> refs() const {
        return {acceleration.x.ref, acceleration.y.ref, acceleration.z.ref, linear.ref, quadratic.ref};
    }
};

// A stretch of a particle's life that ends `lag` seconds before the end of the step.
struct TimeSpan {
    Float seconds;
    Float end_age;
    Float lag = 0;
};

struct Motion {
    Kinematics body; // At the end.
    // Whether the stretch can be retraced from its end alone, because nothing in it depends on the position.
    bool reversible = true;
};

// Of all the forces, or of the one that is given. Without `interactions`, the particle feels no other.
ForceTerms sum_forces(const EmitterContext& context, const ParticleConstants& constants,
                      const Kinematics& body, Float age, Float lag, Interactions* interactions,
                      const ActiveModule<Force>* only = nullptr);

// Exact for constant acceleration and drag rate. Without drag, it is drift, kick, drift.
Kinematics solve(const Kinematics& start, Vec3 acceleration, Float drag, Float seconds);
Motion integrate(const EmitterContext& context, const ParticleConstants& constants, const Kinematics& start,
                 const TimeSpan& time_span, Interactions* interactions);

// What `steer` and `speed_limit` make of a body's velocity over a stretch that ends at it.
Vec3 constrained_velocity(const EmitterContext& context, const ParticleConstants& constants,
                          const Kinematics& body, const TimeSpan& time_span);

// A body that is at the end of the step, `lag` seconds earlier: along the parabola of its acceleration now.
Kinematics rewind(const EmitterContext& context, const ParticleConstants& constants, const Kinematics& end,
                  Float age, Float lag);

} // namespace mote
