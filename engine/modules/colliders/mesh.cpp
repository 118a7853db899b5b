#include "modules/colliders/mesh.hpp"

#include "assets/library.hpp"
#include "format/limits.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace mote {

void MeshCollider::describe(Fields<MeshCollider>& f) {
    f.title("mesh", "The triangles of a model, from both sides. The model need not be closed.");
    f.add("file", &MeshCollider::file)
        .required()
        .help("An OBJ, glTF or GLB file, or a built-in mesh such as `builtin:torus`.");
    f.add("scale", &MeshCollider::scale, "[1, 1, 1]")
        .help("Metres per model unit along X, Y and Z. A negative value mirrors the model.");
    describe_common(f, false);
}

void check_mesh_scale(const Object& owner, const Vector3& scale, Diagnostics& diagnostics) {
    if (!owner.has_errors && std::ranges::count(scale, 0.0) > 0)
        diagnostics.report(Code::out_of_range, owner.location_of("scale"), "a scale cannot be 0",
                           "Use a small scale, such as 0.001, to flatten the model.");
}

CollisionShape MeshCollider::collision_shape(const Scope& /*scope*/, AssetLibrary& assets) const {
    const auto mesh = file.empty() && has_errors ? nullptr : assets.mesh(file, location_of("file"));
    if (!mesh)
        return {};
    if (const size_t triangles = mesh->indices.size() / 3; triangles > limits::collider_triangles) {
        assets.diagnostics().report(
            Code::limit_exceeded, location_of("file"),
            fmt::format("the model has {} triangles, over the limit of {} for a collider", triangles,
                        limits::collider_triangles),
            "Collide with a simplified copy of the model.");
        return {};
    }
    double extent = 0;
    for (size_t axis = 0; axis < 3; ++axis)
        extent = std::max(
            {extent, std::abs(mesh->low[axis] * scale[axis]), std::abs(mesh->high[axis] * scale[axis])});
    return {.geometry = ir::graph().add_table(assets.bvh(*mesh, scale)), .extent = extent};
}

Variant<Collider> mesh_collider() { return variant<Collider, MeshCollider>(); }

} // namespace mote
