#include "modules/collider.hpp"

namespace mote {
namespace {

struct SphereCollider : Collider {
    NumberValue radius;

    static void describe(Fields<SphereCollider>& f) {
        f.title("sphere", "A ball, or with `inside` a round container.");
        f.add("radius", &SphereCollider::radius, "1")
            .unit("m")
            .at_least(0)
            .help("From the centre to the surface.");
        describe_common(f);
    }

    void draw_gizmo(const Scope& scope, GizmoBuilder& lines) const override {
        lines.sphere({}, scope.eval(radius));
    }

    CollisionShape collision_shape(const Scope& scope) const override {
        const Float side = inside ? -1 : 1;
        const auto surface = [side, r = scope.eval(radius)](Float margin) {
            return max(r + side * margin, 0);
        };

        const auto sweep = [this, side, surface](Vec3 from, Vec3 path, Float margin) {
            // By way of the point of the line that is closest to the centre, which keeps a long path precise.
            const Float per_length_squared = 1 / max(dot(path, path), ir::min_divisor);
            const Float closest = -dot(from, path) * per_length_squared;
            const Vec3 miss = from + path * closest;
            const Float depth = square(surface(margin)) - dot(miss, miss);
            const Float share = closest - side * sqrt(max(depth, 0) * per_length_squared);
            const Flag happens = inside ? dot(from + path, from + path) > square(surface(margin))
                                        : depth > 0 && closest > 0 && share <= 1;
            return SweepHit{happens, share, normalize(from + path * ir::saturate(share)) * side};
        };
        const auto depenetrate = [this, surface](Vec3 point, Float margin) {
            const Flag is_free = inside ? length(point) <= surface(margin) : length(point) >= surface(margin);
            return select(is_free, point, normalize_or(point, {0, 1, 0}) * surface(margin));
        };
        return {sweep, depenetrate};
    }
};

} // namespace

Variant<Collider> sphere_collider() { return variant<Collider, SphereCollider>(); }

} // namespace mote
