#pragma once

#include "compiler/tracing/attribute_layout.hpp"

// Traces the transform that a host gives an instance. Whatever a program's Purpose rules out is a constant
// here, and folds away.
namespace mote {

// How a pose follows the instance through a step.
enum class InstanceMotion {
    // On the known path, which it never leaves. Its time derivative is the velocity that particles inherit.
    exact,
    // The same, but with one rotation for the whole step. Forces use it, so that a constant force stays
    // constant and keeps its closed form.
    fixed_axes,
    // At a constant rate that is also its time derivative, as continuous collision detection requires.
    swept,
    // At the end of the known path, with the inherited velocity. A frame shows the instance there.
    at_end,
    // Not at all: poses are relative to the instance.
    none
};

// The space in which one particle is simulated. It has the world's axes, its zero is near the particle, and
// its unit is the effect's metre. A world-space particle keeps the space of its birth, so nothing that the
// instance does later moves or resizes it. A local-space particle uses the instance's current one.
//
// "Shared space" is what particles have in common, for events, trails and drawing. It is in true metres, and
// its zero is at Uniform::shift plus Anchor::origin.
struct ParticleSpace {
    Vec3 origin = {};    // In metres from Uniform::shift.
    Float scale = 1;     // As stored; see `unit`.
    Rotation axes = {};  // The instance's axes when the space was made.
    Pose placement = {}; // The frame of the `world` colliders, within this space.
    InstanceMotion motion = InstanceMotion::exact;

    ParticleSpace with(InstanceMotion other) const { return {origin, scale, axes, placement, other}; }
    // Returns the space's unit in metres. A particle that spawned at a scale of zero would never be seen, so
    // it follows the instance's current scale.
    Float unit() const;
    // Returns 1 / `unit`, or 0 at a scale of zero, where the effect is carried along as a point.
    Float per_unit() const;
    Vec3 to_shared(Vec3 point, Vec3 anchor) const { return origin + point * unit() + anchor * (unit() - 1); }
    Vec3 from_shared(Vec3 point, Vec3 anchor) const {
        return (point - origin - anchor * (unit() - 1)) * per_unit();
    }
};

// Returns the space of the instance as it is `lag` seconds before the end of the step.
ParticleSpace instance_space(Purpose purpose, Float lag);
// Returns the space of the instance at the end of the known path.
ParticleSpace current_instance_space(Purpose purpose);
// Returns the space of a particle that an event spawns at `position` in shared space. `own` is the
// instance's.
ParticleSpace event_space(Purpose purpose, const ParticleSpace& own, Flag is_event, Vec3 position,
                          Float parent_unit, Vec3 anchor);
// Registers a world-space particle's space as attributes, and returns it as later kernels read it.
ParticleSpace store_space(const ParticleSpace& space, AttributeLayout& layout);

// Returns the instance's pose within a particle's space, `lag` seconds before the end of the step.
Pose instance_pose(Purpose purpose, const ParticleSpace& space, Float lag);
Float instance_scale(Purpose purpose, InstanceMotion motion, Float lag);
// Returns the time derivative of a kernel input: 1 for the clock, the inherited velocity for the instance's
// position and rotation, and otherwise 0.
Float rate_of_input(ir::Ref input);

} // namespace mote
