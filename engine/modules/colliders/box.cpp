#include "modules/collider.hpp"

namespace mote {
namespace {

Float side_of(Float x) { return select(x < 0, Float(-1), Float(1)); }

// The axis with the largest score, as a unit vector.
Vec3 leading_axis(Vec3 scores) {
    const Flag x = scores.x >= max(scores.y, scores.z), y = !x && scores.y >= scores.z;
    return {indicator(x), indicator(y), indicator(!x && !y)};
}

Float largest(Vec3 v) { return max(v.x, max(v.y, v.z)); }
Float smallest(Vec3 v) { return min(v.x, min(v.y, v.z)); }

struct BoxCollider : Collider {
    VectorValue size;

    static void describe(Fields<BoxCollider>& f) {
        f.title("box", "A block or a thin wall, or with `inside` a room.");
        f.add("size", &BoxCollider::size, "[1, 1, 1]")
            .unit("m")
            .at_least(0)
            .help("The full length of its sides.");
        describe_common(f);
    }

    void draw_gizmo(const Scope& scope, GizmoBuilder& lines) const override { lines.box(scope.eval(size)); }

    CollisionShape collision_shape(const Scope& scope) const override {
        const auto half_size = [this, sides = scope.eval(size)](Float margin) {
            Vec3 half;
            for (size_t axis = 0; axis < 3; ++axis)
                half[axis] = max(sides[axis] * 0.5 + (inside ? -margin : margin), 0);
            return half;
        };
        return {
            [this, half_size](Vec3 from, Vec3 path, Float margin) {
                return sweep(from, path, half_size(margin));
            },
            [this, half_size](Vec3 point, Float margin) { return depenetrate(point, half_size(margin)); }};
    }

private:
    // Kay and Kajiya's slabs: a path is in the box while it is between the faces on all three axes.
    SweepHit sweep(Vec3 from, Vec3 path, Vec3 half) const {
        Vec3 enters, leaves, heading;
        for (size_t axis = 0; axis < 3; ++axis) {
            heading[axis] = side_of(path[axis]);
            const Float pace = 1 / max(abs(path[axis]), 1e-20), ahead = from[axis] * heading[axis];
            enters[axis] = (-half[axis] - ahead) * pace;
            leaves[axis] = (half[axis] - ahead) * pace;
        }
        if (inside)
            return {smallest(leaves) < 1, smallest(leaves), -heading * leading_axis(-leaves)};
        const Float share = largest(enters);
        return {share <= 1 && share <= smallest(leaves) && smallest(leaves) > 0, share,
                -heading * leading_axis(enters)};
    }

    Vec3 depenetrate(Vec3 point, Vec3 half) const {
        if (inside)
            return {clamp(point.x, -half.x, half.x), clamp(point.y, -half.y, half.y),
                    clamp(point.z, -half.z, half.z)};
        const Vec3 beyond = Vec3{abs(point.x), abs(point.y), abs(point.z)} - half;
        const Vec3 outward =
            Vec3{side_of(point.x), side_of(point.y), side_of(point.z)} * leading_axis(beyond);
        return point - outward * min(largest(beyond), 0);
    }
};

} // namespace

Variant<Collider> box_collider() { return variant<Collider, BoxCollider>(); }

} // namespace mote
