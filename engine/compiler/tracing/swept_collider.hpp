#pragma once

#include "compiler/tracing/contact.hpp"

namespace mote {

// One collider over one time span, for continuous collision detection.
//
// Particles rest one skin width off the surface, and only penetrating about half of the skin counts as
// contact. Rounding errors therefore cause neither tunnelling nor sticking.
class SweptCollider {
public:
    // `start` and `end` are those of the unobstructed path. `number` is unique among the emitter's colliders,
    // and not 0.
    SweptCollider(const EmitterContext& context, const ActiveModule<Collider>& active, size_t number,
                  const ParticleConstants& constants, const Kinematics& body, const TimeSpan& time_span,
                  Vec3 start, Vec3 end);

    const Collider* collider;
    // False only if the path stays well clear. Code that matters only if it is true can be skipped.
    Flag is_in_reach{true};

    // Returns whether `contact` can ever happen. It cannot for the host's level, which HostSweeps tests.
    bool has_geometry() const { return shape_.sweep || (shape_.geometry && !collider->is_host()); }
    Float radius() const { return radius_; }
    // Returns a contact that has only this collider's settings.
    Contact response() const {
        return {
            .kills = Flag(collider->kill), .restitution = restitution_, .friction = friction_, .skin = skin_};
    }

    // Returns the displacement that moves `point` out of a solid collider, `remaining` seconds before the
    // end.
    Vec3 depenetration(Vec3 point, Float remaining) const;
    bool is_solid() const { return static_cast<bool>(shape_.depenetrate); }
    Flag is_deep(Vec3 push) const { return dot(push, push) > square(4 * skin_); }
    // Returns whether `point` is within a few skin widths of a solid collider, at the end of the time span.
    Flag is_near(Vec3 point) const;

    // Sweeps the path in the collider's frame, so a moving collider pushes particles. The result matters only
    // where `is_needed`.
    Contact contact(const Path& motion, Flag is_needed) const;
    // If the contact is with this collider and it is a mesh that moves, returns where the contact point is
    // `remaining` seconds before the end. Otherwise returns `point`. A mesh has no inside, so it could not
    // push a particle back out.
    Vec3 carry(const Contact& contact, Vec3 point, Float remaining) const;

private:
    bool is_carrier() const { return !is_solid() && is_animated(last_pose_); }

    CollisionShape shape_;
    std::function<Pose(Float)> pose_at_;   // Takes the seconds that remain until the end of the time span.
    std::optional<WorldMapping> to_world_; // Set if the geometry is in true world coordinates.
    Float restitution_, friction_, radius_;
    Pose last_pose_;
    Float skin_; // In metres: about ten times the rounding error of a position.
    double number_;
};

} // namespace mote
