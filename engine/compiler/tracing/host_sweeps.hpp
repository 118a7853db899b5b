#pragma once

#include "compiler/tracing/swept_collider.hpp"

namespace mote {

// Collides a particle with the host's level, which can be asked only once in a step.
//
// It asks about the unobstructed path and, for a particle that touches a surface, about that path along the
// surface. The particle then stays on what has been tested: it slides along the second path, or else stops at
// its first contact for the rest of the step.
class HostSweeps {
public:
    // The first step after a spawn is tested from `birth`, because the spawn kernel does not ask the host.
    HostSweeps(const SweptCollider& level, const WorldMapping& to_world, const Path& motion,
               const StepState& state, Flag is_new, Vec3 birth, Flag is_needed);

    Vec3 start() const { return start_; } // Replaces the position at the start of the step.
    // Returns the contact for a bounce, which are numbered from 0.
    Contact contact(int number, const Path& motion) const;
    // Restricts the path after that bounce, whichever collider caused it.
    Path confine(int number, const Contact& contact, const Bounce& bounce);

private:
    // The plane that the particle's centre meets.
    struct Plane {
        Flag exists;
        Vec3 point, normal;
    };

    Contact response_;
    Plane ahead_, along_surface_;
    Vec3 start_, slide_, last_normal_;
    Flag was_touching_, slides_;
};

} // namespace mote
