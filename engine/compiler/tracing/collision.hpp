#pragma once

#include "compiler/tracing/motion.hpp"

namespace mote {

// A hit that is worth an event: not lying or sliding on a surface.
struct Impact {
    Flag happens;
    Float seconds;   // Into the stretch.
    Kinematics body; // In the world, as it leaves the surface; as it arrives, if it is killed.
};

struct Collision {
    Kinematics body; // At the end of the stretch, in the emitter's space.
    Flag touched;
    Flag killed;
    Float killed_after; // Seconds into the stretch.
    std::vector<Impact> impacts;
};

// What the colliders make of a free flight from `start` to `end`.
Collision collide(const EmitterContext& context, const ParticleConstants& constants, const Kinematics& start,
                  const Kinematics& end, const TimeSpan& time_span);

} // namespace mote
