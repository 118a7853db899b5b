#pragma once

#include "modules/collider.hpp"

namespace mote {

struct MeshCollider : Collider {
    std::string file;
    Vector3 scale{};

    static void describe(Fields<MeshCollider>& f);
    void check(Diagnostics& diagnostics) const;

    bool is_concave() const override { return true; }
    void draw_gizmo(const Scope& /*scope*/, GizmoBuilder& lines) const override { lines.cross({}); }
    CollisionShape collision_shape(const Scope& scope, AssetLibrary& assets) const override;
};

} // namespace mote
