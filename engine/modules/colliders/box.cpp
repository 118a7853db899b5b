#include "modules/collider.hpp"

namespace mote {
namespace {

Float nonzero_sign(Float x) { return select(x < 0, Float(-1), Float(1)); }

// Returns the unit vector along the axis with the largest score.
Vec3 dominant_axis(Vec3 scores) {
    const Flag x = scores.x >= max(scores.y, scores.z), y = !x && scores.y >= scores.z;
    return {indicator(x), indicator(y), indicator(!x && !y)};
}

Float max_component(Vec3 v) { return max(v.x, max(v.y, v.z)); }
Float min_component(Vec3 v) { return min(v.x, min(v.y, v.z)); }

struct BoxCollider : Collider {
    VectorValue size;

    static void describe(Fields<BoxCollider>& f) {
        f.title("box", "A solid box or thin wall. With `inside`, a room.");
        f.add("size", &BoxCollider::size, "[1, 1, 1]")
            .unit("m")
            .at_least(0)
            .help("The box's full size along each axis.");
        describe_common(f);
    }

    void draw_gizmo(const Scope& scope, GizmoBuilder& lines) const override { lines.box(scope.eval(size)); }

    CollisionShape collision_shape(const Scope& scope, AssetLibrary& /*assets*/) const override {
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
    // The slab method (Kay and Kajiya 1986, "Ray Tracing Complex Scenes"): a segment is inside the box while
    // it is between the two faces on all three axes.
    SweepHit sweep(Vec3 from, Vec3 path, Vec3 half) const {
        Vec3 t_enter, t_exit, heading;
        for (size_t axis = 0; axis < 3; ++axis) {
            heading[axis] = nonzero_sign(path[axis]);
            const Float inverse_length = 1 / max(abs(path[axis]), 1e-20), start = from[axis] * heading[axis];
            t_enter[axis] = (-half[axis] - start) * inverse_length;
            t_exit[axis] = (half[axis] - start) * inverse_length;
        }
        if (inside)
            return {min_component(t_exit) < 1, min_component(t_exit), -heading * dominant_axis(-t_exit)};
        const Float t = max_component(t_enter);
        return {t <= 1 && t <= min_component(t_exit) && min_component(t_exit) > 0, t,
                -heading * dominant_axis(t_enter)};
    }

    Vec3 depenetrate(Vec3 point, Vec3 half) const {
        if (inside)
            return {clamp(point.x, -half.x, half.x), clamp(point.y, -half.y, half.y),
                    clamp(point.z, -half.z, half.z)};
        const Vec3 face_distances = Vec3{abs(point.x), abs(point.y), abs(point.z)} - half;
        const Vec3 outward = Vec3{nonzero_sign(point.x), nonzero_sign(point.y), nonzero_sign(point.z)} *
                             dominant_axis(face_distances);
        return point - outward * min(max_component(face_distances), 0);
    }
};

} // namespace

Variant<Collider> box_collider() { return variant<Collider, BoxCollider>(); }

} // namespace mote
