#include "modules/collider.hpp"

namespace mote {
namespace {

struct SphereCollider : Collider {
    NumberValue radius;

    static void describe(Fields<SphereCollider>& f) {
        f.title("sphere", "A solid sphere. With `inside`, a spherical container.");
        f.add("radius", &SphereCollider::radius, "1").unit("m").at_least(0).help("The radius of the sphere.");
        describe_common(f);
    }

    void draw_gizmo(const Scope& scope, GizmoBuilder& lines) const override {
        lines.sphere({}, scope.eval(radius));
    }

    CollisionShape collision_shape(const Scope& scope, AssetLibrary& /*assets*/) const override {
        const Float side = inside ? -1 : 1;
        const auto padded_radius = [side, r = scope.eval(radius)](Float margin) {
            return max(r + side * margin, 0);
        };

        const auto sweep = [this, side, padded_radius](Vec3 from, Vec3 path, Float margin) {
            // Solving from the line's closest point to the centre keeps long segments precise (Haines et al.
            // 2019, "Precision Improvements for Ray/Sphere Intersection").
            const Float inverse_length_squared = 1 / max(dot(path, path), ir::min_divisor);
            const Float t_closest = -dot(from, path) * inverse_length_squared;
            const Vec3 closest_point = from + path * t_closest;
            const Float discriminant = square(padded_radius(margin)) - dot(closest_point, closest_point);
            const Float t = t_closest - side * sqrt(max(discriminant, 0) * inverse_length_squared);
            const Flag hit = inside ? dot(from + path, from + path) > square(padded_radius(margin))
                                    : discriminant > 0 && t_closest > 0 && t <= 1;
            return SweepHit{hit, t, normalize(from + path * ir::saturate(t)) * side};
        };
        const auto depenetrate = [this, padded_radius](Vec3 point, Float margin) {
            const Flag is_free =
                inside ? length(point) <= padded_radius(margin) : length(point) >= padded_radius(margin);
            return select(is_free, point, normalize_or(point, {0, 1, 0}) * padded_radius(margin));
        };
        return {sweep, depenetrate};
    }
};

} // namespace

Variant<Collider> sphere_collider() { return variant<Collider, SphereCollider>(); }

} // namespace mote
