#pragma once

#include "compiler/tracing/interactions.hpp"

namespace mote {

// The coefficients of dv/dt = acceleration - (linear + quadratic·|v|)·v, in simulation space.
struct ForceTerms {
    Vec3 acceleration;
    Float linear, quadratic;

    std::array<ir::Ref, 5> refs() const {
        return {acceleration.x.ref, acceleration.y.ref, acceleration.z.ref, linear.ref, quadratic.ref};
    }
};

// An interval of a particle's life that ends `lag` seconds before the end of the step.
struct TimeSpan {
    Float seconds;
    Float end_age;
    Float lag = 0;
};

struct Motion {
    Kinematics body; // At the end of the time span.
    // True if no force depends on position and no constraint applies, so `extrapolate_back` can retrace the
    // path.
    bool reversible = true;
};

// Sums all forces, or only `only` if it is given. If `interactions` is null, forces between particles are
// zero.
ForceTerms sum_forces(const EmitterContext& context, const ParticleConstants& particle,
                      const Kinematics& body, Float age, Float lag, Interactions* interactions,
                      const ActiveModule<Force>* only = nullptr);

// Integrates constant acceleration and linear drag exactly. This is an exponential integrator; see Hochbruck
// and Ostermann, "Exponential integrators", Acta Numerica 19 (2010). With forces sampled at the midpoint and
// no drag, it reduces to drift-kick-drift leapfrog.
Kinematics integrate_exact(const Kinematics& start, Vec3 acceleration, Float drag, Float seconds);
// Advances a particle over a time span under its forces and constraints, ignoring colliders.
Motion integrate(const EmitterContext& context, const ParticleConstants& constants, const Kinematics& start,
                 const TimeSpan& time_span, Interactions* interactions);

// Returns the velocity after constraints such as `steer` and `speed_limit` have acted over the time span.
Vec3 constrained_velocity(const EmitterContext& context, const ParticleConstants& particle,
                          const Kinematics& body, const TimeSpan& time_span);

// Returns the state `lag` seconds before the end of the step, assuming constant acceleration.
Kinematics extrapolate_back(const EmitterContext& context, const ParticleConstants& constants,
                            const Kinematics& end, Float age, Float lag);

} // namespace mote
