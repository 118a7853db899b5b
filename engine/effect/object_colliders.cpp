#include "effect/object_colliders.hpp"

#include "format/from_json.hpp"

#include <fmt/core.h>

namespace mote {
namespace {

std::string to_json(const Vector3& v) { return fmt::format("[{}, {}, {}]", v[0], v[1], v[2]); }

std::string form_of(const SceneObject& object) {
    if (object.form == SceneObject::Form::plane)
        return R"("type": "plane", "normal": )" + to_json(object.normal);
    if (object.form == SceneObject::Form::sphere)
        return fmt::format(R"("type": "sphere", "radius": {})", object.radius);
    return fmt::format(R"("type": "box", "size": {}, "orientation": {})", to_json(object.size),
                       to_json(object.orientation));
}

} // namespace

void add_object_colliders(EffectDefinition& effect) {
    for (const Module<SceneObject>& object : effect.scene.objects) {
        if (!object->collider || object->form == SceneObject::Form::mesh)
            continue;
        const ObjectCollider& surface = *object->collider;
        effect.object_colliders.push_back(from_json<Module<Collider>>(fmt::format(
            R"({{{}, "position": {}, "restitution": {}, "friction": {}, "kill": {}}})", form_of(*object),
            to_json(object->position), surface.restitution, surface.friction, surface.kill)));
    }
}

} // namespace mote
