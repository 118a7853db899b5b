#pragma once

#include "format/codecs.hpp"
#include "modules/gizmo_builder.hpp"
#include "modules/scope.hpp"

namespace mote {

// Where a straight path first passes from the free side of a surface to the other.
struct SweepHit {
    Flag happens;
    Float share; // Of the path.
    Vec3 normal; // Toward the free side.
};

// A collider's geometry in its own frame. `margin` moves the surface that far into the free side.
struct CollisionShape {
    std::function<SweepHit(Vec3 from, Vec3 path, Float margin)> sweep; // `from` is on the free side.
    std::function<Vec3(Vec3 point, Float margin)> depenetrate;         // A free point is its own.
};

struct Collider : Object {
    static constexpr const char* family = "collider";
    static const std::vector<Variant<Collider>>& variants();

    VectorValue position, orientation;
    bool inside = false, kill = false;
    NumberValue restitution, friction;
    Space space = Space::world;

    virtual ~Collider() = default;
    virtual Pose pose(const Scope& scope) const {
        return {Rotation::from_degrees(scope.eval(orientation)), scope.eval(position)};
    }
    virtual CollisionShape collision_shape(const Scope& scope) const = 0;
    virtual void draw_gizmo(const Scope& scope, GizmoBuilder& lines) const = 0; // In its own frame.
    // Whether a path can bounce off it again and again in one step.
    virtual bool is_concave() const { return inside; }
    // Whether a path can go in at one side and come out at another.
    virtual bool can_be_tunnelled() const { return !inside; }

protected:
    template <class T>
    static void describe_common(Fields<T>& f) {
        f.add("position", &Collider::position, "[0, 0, 0]")
            .unit("m")
            .help("Of its centre; it may vary with time.");
        f.add("orientation", &Collider::orientation, "[0, 0, 0]")
            .unit("°")
            .help("As an emitter's; it may vary with time.");
        f.add("inside", &Collider::inside, "false").help("Keeps particles in, rather than out.");
        f.add("restitution", &Collider::restitution, "0.5")
            .at_least(0)
            .help("The share of its speed toward the surface that a particle bounces back with.");
        f.add("friction", &Collider::friction, "0")
            .at_least(0)
            .help("Coulomb's coefficient: at 1, a particle stays put on slopes of up to 45°.");
        f.add("kill", &Collider::kill, "false").help("A particle dies where it hits.");
        f.add("space", &Collider::space, R"("world")")
            .help("With `local`, the collider moves and turns with the emitter.");
    }
};

} // namespace mote
