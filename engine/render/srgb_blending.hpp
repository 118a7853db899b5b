#pragma once

#include "render/canvas.hpp"
#include "render/frame.hpp"

namespace mote {

// For a scene whose `blend_space` is `srgb`: between these two calls the canvas holds sRGB levels.
class SrgbBlending {
public:
    void begin(Frame& frame) { recode(frame, true); }
    void end(Frame& frame) { recode(frame, false); }

private:
    void recode(Frame& frame, bool to_srgb) {
        if (!program_)
            program_.emplace(gl::ShaderProgram::from_files("render/screen.vert", "render/recode.frag"));
        frame.encodes = to_srgb;
        frame.surface.copy_color().bind(0);
        program_->use();
        glUniform1i(program_->location("to_srgb"), to_srgb ? 1 : 0);
        screen_.draw();
    }

    std::optional<gl::ShaderProgram> program_;
    gl::ScreenTriangle screen_;
};

} // namespace mote
