#include "modules/collider.hpp"

namespace mote {
namespace {

struct PlaneCollider : Collider {
    VectorValue normal;

    static void describe(Fields<PlaneCollider>& f) {
        f.title("plane", "An infinite floor or wall. Everything behind it is solid.");
        f.add("normal", &PlaneCollider::normal, "[0, 1, 0]")
            .help("Points to the side where particles stay. `inside` keeps them on the other side.");
        describe_common(f);
    }

    bool is_concave() const override { return false; }
    bool can_be_tunnelled() const override { return false; }
    bool is_plane() const override { return true; }

    // The normal is part of the pose, with +Y as the free side, so that an animated normal acts as a
    // rotation.
    Pose pose(const Scope& scope) const override {
        return Collider::pose(scope).compose(
            {Rotation::from_y_to(normalize_or(scope.eval(normal), {0, 1, 0}) * (inside ? -1 : 1)), {}});
    }

    void draw_gizmo(const Scope& /*scope*/, GizmoBuilder& lines) const override {
        lines.box({4, 0, 4});
        lines.direction_arrow({}, {0, 1, 0});
    }

    CollisionShape collision_shape(const Scope& /*scope*/, AssetLibrary& /*assets*/) const override {
        return {[](Vec3 from, Vec3 path, Float margin) {
                    return SweepHit{from.y + path.y < margin,
                                    (from.y - margin) / max(-path.y, ir::min_divisor),
                                    {0, 1, 0}};
                },
                [](Vec3 point, Float margin) {
                    return Vec3{point.x, max(point.y, margin), point.z};
                }};
    }
};

} // namespace

Variant<Collider> plane_collider() { return variant<Collider, PlaneCollider>(); }

} // namespace mote
