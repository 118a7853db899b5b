#pragma once

#include "modules/collider.hpp"

namespace mote {

// Reports a component of 0 in the owner's "scale".
void check_mesh_scale(const Object& owner, const Vector3& scale, Diagnostics& diagnostics);

struct MeshCollider : Collider {
    std::string file;
    Vector3 scale{};

    static void describe(Fields<MeshCollider>& f);
    void check(Diagnostics& diagnostics) const { check_mesh_scale(*this, scale, diagnostics); }

    bool is_concave() const override { return true; }
    void draw_gizmo(const Scope& /*scope*/, GizmoBuilder& lines) const override { lines.cross({}); }
    CollisionShape collision_shape(const Scope& scope, AssetLibrary& assets) const override;
};

} // namespace mote
