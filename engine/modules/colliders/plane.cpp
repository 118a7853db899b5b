#include "modules/collider.hpp"

namespace mote {
namespace {

struct PlaneCollider : Collider {
    VectorValue normal;

    static void describe(Fields<PlaneCollider>& f) {
        f.title("plane", "An endless floor or wall. All that lies behind it is solid.");
        f.add("normal", &PlaneCollider::normal, "[0, 1, 0]")
            .help("Toward the side where particles stay; `inside` keeps them on the other.");
        describe_common(f);
    }

    bool is_hollow() const override { return false; }
    bool has_far_side() const override { return false; }

    // The free side is +Y, so that a normal that varies counts as turning.
    Pose pose(const Scope& scope) const override {
        return Collider::pose(scope).after(
            {Rotation::from_y_to(normalize_or(scope.eval(normal), {0, 1, 0}) * (inside ? -1 : 1)), {}});
    }

    void outline(const Scope& /*scope*/, Outline& lines) const override {
        lines.box({4, 0, 4});
        lines.pointer({}, {0, 1, 0});
    }

    Barrier barrier(const Scope& /*scope*/) const override {
        return {[](Vec3 from, Vec3 path, Float margin) {
                    return Crossing{
                        from.y + path.y < margin, (from.y - margin) / max(-path.y, ir::tiny), {0, 1, 0}};
                },
                [](Vec3 point, Float margin) {
                    return Vec3{point.x, max(point.y, margin), point.z};
                }};
    }
};

} // namespace

Variant<Collider> plane_collider() { return variant<Collider, PlaneCollider>(); }

} // namespace mote
