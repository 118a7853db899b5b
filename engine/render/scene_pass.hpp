#pragma once

#include "compiler/scenery.hpp"
#include "render/canvas.hpp"
#include "render/frame.hpp"

namespace mote {

// Clears the canvas and draws the sky and the objects. Its shaders are compiled when first needed.
class ScenePass {
public:
    void draw(const Scenery& scenery, Frame& frame);

private:
    void draw_sky(Frame& frame);
    void draw_prop(const Prop& prop, Frame& frame);

    std::optional<gl::ShaderProgram> sky_program_, prop_program_;
    ScreenTriangle screen_;
};

} // namespace mote
