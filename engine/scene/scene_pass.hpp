#pragma once

#include "compiler/loading/loaded_scene.hpp"
#include "render/frame.hpp"
#include "scene/camera.hpp"

namespace mote {

// Clears the target and draws a scene's objects and sky. Its shaders are compiled on first use.
class ScenePass {
public:
    // The frame must have begun, and the scene's Environment must be bound.
    void draw(const LoadedScene& loaded_scene, const SceneCamera& camera, Frame& frame);

private:
    void draw_sky(const SceneCamera& camera, Frame& frame);
    void draw_object(const SceneMesh& scene_mesh, const SceneCamera& camera, Frame& frame);

    std::shared_ptr<const gl::Program> sky_program_, object_program_;
};

} // namespace mote
