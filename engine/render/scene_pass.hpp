#pragma once

#include "compiler/loading/loaded_scene.hpp"
#include "render/camera.hpp"
#include "render/canvas.hpp"
#include "render/frame.hpp"

namespace mote {

// Clears the canvas and draws the sky and the objects. Its shaders are compiled when first needed.
class ScenePass {
public:
    void draw(const LoadedScene& loaded_scene, const SceneCamera& camera, Frame& frame);

private:
    void draw_sky(const SceneCamera& camera, Frame& frame);
    void draw_prop(const SceneMesh& prop, const SceneCamera& camera, Frame& frame);

    std::optional<gl::ShaderProgram> sky_program_, prop_program_;
    gl::ScreenTriangle screen_;
};

} // namespace mote
