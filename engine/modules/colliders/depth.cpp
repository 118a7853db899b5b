#include "ir/sweep.hpp"
#include "modules/collider.hpp"

namespace mote {
namespace {

struct DepthCollider : Collider {
    NumberValue thickness;

    static void describe(Fields<DepthCollider>& f) {
        f.title("depth", "The surfaces in the depth buffer of the last frame drawn. What the camera did not "
                         "see is not hit. It needs a GPU back end.");
        f.add("thickness", &DepthCollider::thickness, "0.5")
            .unit("m")
            .at_least(0)
            .help("How far a surface extends behind what is seen of it. A particle further behind passes "
                  "freely.");
        describe_response(f);
    }

    bool is_concave() const override { return true; }
    Pose pose(const Scope& /*scope*/) const override { return {}; }
    void draw_gizmo(const Scope& /*scope*/, GizmoBuilder& /*lines*/) const override {}
    CollisionShape collision_shape(const Scope& scope, AssetLibrary& /*assets*/) const override {
        return {.geometry = ir::depth_buffer, .thickness = scope.eval(thickness)};
    }
};

} // namespace

Variant<Collider> depth_collider() { return variant<Collider, DepthCollider>(); }

} // namespace mote
