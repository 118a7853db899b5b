#include "ir/sweep.hpp"
#include "modules/collider.hpp"

namespace mote {
namespace {

struct HostCollider : Collider {
    static void describe(Fields<HostCollider>& f) {
        f.title("host", "The game's own level, which the game tests through the API. In `mote` itself, it is "
                        "the scene's objects.");
        describe_response(f);
    }

    bool is_host() const override { return true; }
    bool is_concave() const override { return true; }
    Pose pose(const Scope& /*scope*/) const override { return {}; }
    void draw_gizmo(const Scope& /*scope*/, GizmoBuilder& /*lines*/) const override {}
    CollisionShape collision_shape(const Scope& /*scope*/, AssetLibrary& /*assets*/) const override {
        return {.geometry = ir::host_level};
    }
};

} // namespace

Variant<Collider> host_collider() { return variant<Collider, HostCollider>(); }

} // namespace mote
