#pragma once

#include "compiler/tracing/motion.hpp"

namespace mote {

// A contact that triggers collision events. Resting and sliding contacts do not.
struct Impact {
    Flag happens;
    Float seconds;   // Since the start of the time span.
    Kinematics body; // Simulation space; after the bounce, or before the impact if the collider kills.
    Vec3 normal;
};

struct Collision {
    Kinematics body; // At the end of the time span, in simulation space.
    Flag touched;
    Flag killed;
    Float killed_after; // Seconds since the start of the time span.
    std::vector<Impact> impacts;
    Flag rests;  // It is resting or sliding on a collider at the end.
    Vec3 normal; // Of the last contact, including those of earlier steps.
};

// Resolves collisions along the unobstructed path from `start` to `end`.
Collision collide(const EmitterContext& context, const ParticleConstants& particle, const Kinematics& start,
                  const Kinematics& end, const TimeSpan& time_span, bool is_spawn);

} // namespace mote
