#pragma once

#include "format/codecs.hpp"
#include "modules/gizmo_builder.hpp"
#include "modules/scope.hpp"

namespace mote {

class AssetLibrary;

// The first point at which a line segment crosses from the free side of a surface to the solid side.
struct SweepHit {
    Flag hit;
    Float fraction; // The fraction of the segment before the hit.
    Vec3 normal;    // Points toward the free side.
};

// A collider's geometry in its local space. `margin` offsets the surface that many metres toward the free
// side.
struct CollisionShape {
    // Tests the segment from `from` to `from + path`. `from` must be on the free side.
    std::function<SweepHit(Vec3 from, Vec3 path, Float margin)> sweep;
    // Returns the closest point on the free side, which is `point` itself if it is already there.
    std::function<Vec3(Vec3 point, Float margin)> depenetrate;

    // Geometry that a back end searches, in place of the two functions: see ir::sweep. With neither, the
    // collider is never hit.
    std::optional<uint32_t> geometry = {};
    double extent = 0;   // A mesh's largest coordinate, which bounds its rounding errors.
    Float thickness = 0; // Of the surfaces in the depth buffer.
};

// The base class of colliders.
struct Collider : Object {
    static constexpr const char* family = "collider";
    static const std::vector<Variant<Collider>>& variants();

    VectorValue position, orientation;
    bool inside = false, kill = false;
    NumberValue restitution, friction, particle_radius;
    Space space = Space::world;

    virtual ~Collider() = default;
    // Returns the transform from the collider's local space to the space that `space` selects.
    virtual Pose pose(const Scope& scope) const {
        return {Rotation::from_degrees(scope.eval(orientation)), scope.eval(position)};
    }
    virtual CollisionShape collision_shape(const Scope& scope, AssetLibrary& assets) const = 0;
    // Draws in the collider's local space.
    virtual void draw_gizmo(const Scope& scope, GizmoBuilder& lines) const = 0;
    // Returns whether a particle can hit this collider several times in one step.
    virtual bool is_concave() const { return inside; }
    // Returns whether a segment can enter the solid on one side and leave it on another.
    virtual bool can_be_tunnelled() const { return !inside; }
    // Returns whether the surface is the infinite XZ plane of the collider's frame.
    virtual bool is_plane() const { return false; }
    // Returns whether it stands for the game's level.
    virtual bool is_host() const { return false; }

protected:
    template <class T>
    static void describe_common(Fields<T>& f, bool is_solid = true) {
        f.add("position", &Collider::position, "[0, 0, 0]")
            .unit("m")
            .help("The position of the collider's centre. It may vary with time.");
        f.add("orientation", &Collider::orientation, "[0, 0, 0]")
            .unit("°")
            .help("Euler angles, as for an emitter. They may vary with time.");
        if (is_solid)
            f.add("inside", &Collider::inside, "false")
                .help("Keeps particles inside the collider instead of outside.");
        describe_response(f);
        f.add("space", &Collider::space, R"("world")")
            .help("With `local`, the collider moves and rotates with the emitter.");
    }

    template <class T>
    static void describe_response(Fields<T>& f) {
        f.add("restitution", &Collider::restitution, "0.5")
            .at_least(0)
            .help("The bounciness: the fraction of its speed toward the surface that a particle keeps when "
                  "it bounces.");
        f.add("friction", &Collider::friction, "0")
            .at_least(0)
            .help(
                "The Coulomb friction coefficient. At 1, a particle does not slide on slopes of up to 45°.");
        f.add("kill", &Collider::kill, "false").help("Kills a particle at the point of impact.");
        f.add("particle_radius", &Collider::particle_radius, "0")
            .unit("m")
            .at_least(0)
            .help("Each particle collides as a sphere of this radius.");
    }
};

} // namespace mote
