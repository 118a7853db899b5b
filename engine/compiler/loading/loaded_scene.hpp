#pragma once

#include "assets/library.hpp"
#include "effect/scene.hpp"

namespace mote {

// A scene object with its mesh, material and transform resolved.
struct SceneMesh {
    Module<SceneObject> object;
    std::shared_ptr<const Mesh> mesh;
    LoadedMaterial material;
    std::array<std::array<double, 3>, 3> axes; // The columns of the rotation and scale matrix.

    // An infinite plane is stored as a 1 m square, which the renderer scales out to the horizon.
    bool is_infinite() const { return object->kind == SceneObject::Kind::plane && !object->side; }
};

// A scene with its assets loaded.
struct LoadedScene {
    Scene scene;
    std::vector<SceneMesh> meshes;
    // One panorama, six cube faces (right, left, top, bottom, front, back), or empty.
    std::vector<std::shared_ptr<const Image>> sky_images;
};

std::shared_ptr<const LoadedScene> load_scene(const Scene& scene, AssetLibrary& assets);

} // namespace mote
