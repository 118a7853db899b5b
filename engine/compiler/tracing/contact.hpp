#pragma once

#include "compiler/tracing/motion.hpp"

// One contact between a particle and a surface, and the path after it. Everything is in recentred world
// space.
namespace mote {

// The remainder of a particle's path through a time span.
struct Path {
    Vec3 position, velocity, acceleration;
    Vec3 target;     // The end position if nothing is hit.
    Float remaining; // Seconds.
};
Path select(Flag flag, const Path& a, const Path& b);

struct Contact {
    Flag happens, kills;
    Float fraction = 1; // Time of impact, as a fraction of the straight path to the target.
    Vec3 normal, surface_velocity;
    Float restitution, friction, skin;
    // How far the particle must move along the normal to be one skin width off a surface that has no inside.
    Float depth = 0;
    // For a mesh that moves: its number from 1, and the contact point in its frame.
    Float carrier = 0;
    Vec3 on_carrier = {};
};
// Returns the contact that happens first, and `a` if they tie.
Contact sooner(const Contact& a, const Contact& b);

struct Bounce {
    Path motion; // The path after the contact.
    Kinematics at_contact;
    Flag is_impact, rests;
};
Bounce bounce(const Path& motion, const Contact& contact, Float step_seconds);

inline Vec3 tangential(Vec3 v, Vec3 normal) { return v - normal * dot(v, normal); }
inline Float manhattan_length(Vec3 v) { return abs(v.x) + abs(v.y) + abs(v.z); }

// Converts from a particle's recentred space to true world coordinates, which the level and the depth buffer
// use.
struct WorldMapping {
    WorldMapping(const EmitterContext& context, const ParticleConstants& constants);
    Vec3 operator()(Vec3 point) const { return origin + point * unit; }
    // Returns the contact offset for such surfaces, in the particle's units. Their precision is unknown, so
    // it is wide.
    Float skin_at(Vec3 point) const { return (5e-4 + 1e-6 * manhattan_length((*this)(point))) * per_unit; }

    Vec3 origin;
    Float unit, per_unit;
};

} // namespace mote
