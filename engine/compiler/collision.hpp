#pragma once

#include "compiler/motion.hpp"

namespace mote {

// A hit that is worth an event: not lying or sliding on a surface.
struct Impact {
    Flag happens;
    Float seconds; // Into the stretch.
    Body body;     // In the world, as it leaves the surface; as it arrives, if it is killed.
};

struct Collision {
    Body body; // At the end of the stretch, in the emitter's space.
    Flag touched;
    Flag killed;
    Float killed_after; // Seconds into the stretch.
    std::vector<Impact> impacts;
};

// What the colliders make of a free flight from `start` to `end`.
Collision collide(const EmitterContext& context, const Identity& identity, const Body& start, const Body& end,
                  const Stretch& stretch);

} // namespace mote
