#include "compiler/loading/loaded_scene.hpp"

#include <fmt/core.h>
#include <glm/ext/matrix_transform.hpp>

namespace mote {
namespace {

glm::dvec3 to_glm(const Vector3& v) { return {v[0], v[1], v[2]}; }

glm::dmat3 rotation_from_degrees(const Vector3& degrees) {
    glm::dmat4 rotation(1);
    for (const int axis : {1, 0, 2})
        rotation = glm::rotate(rotation, glm::radians(to_glm(degrees)[axis]), glm::dmat3(1)[axis]);
    return rotation;
}

// Returns a rotation from +Y to `normal`. It keeps a wall's texture upright, and points the top of a floor's
// texture toward -Z.
glm::dmat3 rotation_from_y_to(const Vector3& normal) {
    const glm::dvec3 y = glm::normalize(to_glm(normal));
    const glm::dvec3 x =
        std::hypot(y.x, y.z) < 1e-9 ? glm::dvec3(1, 0, 0) : glm::normalize(glm::dvec3(y.z, 0, -y.x));
    return {x, y, glm::cross(x, y)};
}

SceneMesh load_scene_mesh(const Module<SceneObject>& object, AssetLibrary& assets) {
    const Material& material = object->material;
    const auto texture = material.texture
                             ? assets.texture(*material.texture, material.location_of("texture"), false)
                             : nullptr;
    SceneMesh scene_mesh{object, nullptr, {}, {}};
    const auto location = [&](const std::string& mesh, const glm::dmat3& rotation, glm::dvec3 scale) {
        if (!object->has_errors || !mesh.empty())
            scene_mesh.mesh = assets.mesh(mesh, object->location_of("file"));
        for (int axis = 0; axis < 3; ++axis) {
            const glm::dvec3 along = rotation[axis] * scale[axis];
            scene_mesh.axes[static_cast<size_t>(axis)] = {along.x, along.y, along.z};
        }
    };
    switch (object->kind) {
    case SceneObject::Kind::plane:
        location("builtin:plane", rotation_from_y_to(object->normal), glm::dvec3(object->side.value_or(1)));
        break;
    case SceneObject::Kind::box:
        location("builtin:box", rotation_from_degrees(object->orientation), to_glm(object->size));
        break;
    case SceneObject::Kind::sphere:
        location("builtin:sphere", rotation_from_degrees(object->orientation),
                 glm::dvec3(2 * object->radius));
        break;
    case SceneObject::Kind::mesh:
        location(object->file, rotation_from_degrees(object->orientation), to_glm(object->scale));
        break;
    }

    UvRanges uv_ranges = scene_mesh.mesh ? scene_mesh.mesh->uv_ranges : UvRanges{};
    if (object->kind == SceneObject::Kind::plane) {
        // A plane's texture coordinates are in metres, and are 0.5 at its centre.
        const double half_side = object->side.value_or(HUGE_VAL) / 2;
        uv_ranges.fill({0.5 - half_side, 0.5 + half_side});
    }
    scene_mesh.material = apply_material(material, texture, scene_mesh.mesh.get(), uv_ranges);
    return scene_mesh;
}

std::vector<std::shared_ptr<const Image>> load_faces(const SkyFaces& faces, AssetLibrary& assets) {
    const std::array<std::pair<const char*, const std::string*>, 6> files{{{"right", &faces.right},
                                                                           {"left", &faces.left},
                                                                           {"top", &faces.top},
                                                                           {"bottom", &faces.bottom},
                                                                           {"front", &faces.front},
                                                                           {"back", &faces.back}}};
    std::vector<std::shared_ptr<const Image>> images;
    for (const auto& [key, file] : files) {
        const auto image = faces.has(key) ? assets.texture(*file, faces.location_of(key), false) : nullptr;
        if (!image)
            continue;
        const int side = images.empty() ? image->width : images.front()->width;
        if (image->width == side && image->height == side)
            images.push_back(image);
        else
            assets.diagnostics().report(
                Code::bad_asset, faces.location_of(key),
                fmt::format("this face of the sky is {} x {} pixels, not {} x {}", image->width,
                            image->height, side, side),
                R"(Make all six square and of one size. A single wide image belongs in "panorama".)");
    }
    return images;
}

} // namespace

std::shared_ptr<const LoadedScene> load_scene(const Scene& scene, AssetLibrary& assets) {
    LoadedScene loaded_scene{scene, {}, {}};
    for (const Module<SceneObject>& object : scene.objects)
        loaded_scene.meshes.push_back(load_scene_mesh(object, assets));
    if (scene.sky && scene.sky->faces)
        loaded_scene.sky_images = load_faces(*scene.sky->faces, assets);
    else if (scene.sky && scene.sky->panorama)
        loaded_scene.sky_images = {
            assets.texture(*scene.sky->panorama, scene.sky->location_of("panorama"), false)};
    return std::make_shared<const LoadedScene>(std::move(loaded_scene));
}

} // namespace mote
