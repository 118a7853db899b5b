#include "effect/object_colliders.hpp"

#include "modules/colliders/mesh.hpp"

#include <fmt/core.h>

namespace mote {
namespace {

struct BorrowedShape final : Collider {
    BorrowedShape(Module<Collider> lender, const Collider& response)
        : Collider(response), shape(std::move(lender)) {}

    Pose pose(const Scope& scope) const override { return shape->pose(scope); }
    CollisionShape collision_shape(const Scope& scope, AssetLibrary& assets) const override {
        return shape->collision_shape(scope, assets);
    }
    void draw_gizmo(const Scope& scope, GizmoBuilder& lines) const override {
        shape->draw_gizmo(scope, lines);
    }
    bool is_concave() const override { return shape->is_concave(); }
    bool can_be_tunnelled() const override { return shape->can_be_tunnelled(); }
    bool is_plane() const override { return shape->is_plane(); }

    Module<Collider> shape;
};

std::string to_json(const Vector3& v) { return fmt::format("[{}, {}, {}]", v[0], v[1], v[2]); }

std::string shape_members(const SceneObject& object) {
    if (object.kind == SceneObject::Kind::plane)
        return R"("type": "plane", "normal": )" + to_json(object.normal);
    if (object.kind == SceneObject::Kind::sphere)
        return fmt::format(R"("type": "sphere", "radius": {})", object.radius);
    return (object.kind == SceneObject::Kind::box ? R"("type": "box", "size": )" + to_json(object.size)
                                                  : R"("type": "mesh", "file": "unset")") +
           R"(, "orientation": )" + to_json(object.orientation);
}

Module<Collider> shape_of(const SceneObject& object) {
    const ObjectCollider response = object.collider.value_or(ObjectCollider());
    auto shape = from_json<Module<Collider>>(fmt::format(
        R"({{{}, "position": {}, "restitution": {}, "friction": {}, "kill": {}}})", shape_members(object),
        to_json(object.position), response.restitution, response.friction, response.kill));
    if (object.kind != SceneObject::Kind::mesh)
        return shape;
    auto mesh = std::make_shared<MeshCollider>(dynamic_cast<const MeshCollider&>(*shape));
    static_cast<Object&>(*mesh) = object; // The file's path is relative to the object's location.
    mesh->file = object.file;
    mesh->scale = object.scale;
    return mesh;
}

} // namespace

void add_object_colliders(EffectDefinition& effect) {
    for (const Module<SceneObject>& object : effect.scene.objects) {
        const Module<Collider>& shape = effect.object_shapes.emplace_back(shape_of(*object));
        if (const std::optional<ObjectCollider>& response = object->collider) {
            auto collider = std::make_shared<BorrowedShape>(shape, *shape);
            collider->particle_radius = response->particle_radius;
            effect.object_colliders.push_back(std::move(collider));
        }
    }
}

Module<Collider> with_response(Module<Collider> shape, const Collider& response) {
    return std::make_shared<BorrowedShape>(std::move(shape), response);
}

} // namespace mote
