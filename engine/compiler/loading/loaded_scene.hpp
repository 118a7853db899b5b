#pragma once

#include "assets/library.hpp"
#include "effect/scene.hpp"

namespace mote {

// An object, as a mesh in its place.
struct SceneMesh {
    Module<SceneObject> object;
    std::shared_ptr<const Mesh> mesh;
    LoadedMaterial material;
    std::array<std::array<double, 3>, 3> axes; // Where the mesh's X, Y and Z point, scaled.

    // An endless plane is a square metre, which the renderer carries to the horizon.
    bool is_infinite() const { return object->kind == SceneObject::Kind::plane && !object->side; }
};

// A scene with its assets loaded.
struct LoadedScene {
    Scene scene;
    std::vector<SceneMesh> meshes;
    // The panorama; or the faces right, left, top, bottom, front and back; or none.
    std::vector<std::shared_ptr<const Image>> sky_images;
};

LoadedMaterial load_material(const Material& material, AssetLibrary& assets);
std::shared_ptr<const LoadedScene> load_scene(const Scene& scene, AssetLibrary& assets);

} // namespace mote
