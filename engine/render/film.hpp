#pragma once

#include "effect/scene.hpp"
#include "render/canvas.hpp"
#include "render/view_options.hpp"

namespace mote {

// What a glow is made with.
struct Bloom {
    gl::ShaderProgram shrink =
        gl::ShaderProgram::from_files("render/screen.vert", "render/bloom_shrink.frag");
    gl::ShaderProgram grow = gl::ShaderProgram::from_files("render/screen.vert", "render/bloom_grow.frag");
    std::vector<Target> levels; // Each half as large as the one before.
    int width = 0, height = 0;  // Of the canvas that they are for.
};

// Turns linear light into a picture: exposure, bloom, tone mapping and the sRGB curve.
class PostProcess {
public:
    void develop(Canvas& canvas, const Scene& scene, const ViewOptions& options, GLuint framebuffer);

private:
    const gl::Texture& glow_of(const gl::Texture& light, int width, int height, const Scene& scene);

    gl::ShaderProgram encode_ = gl::ShaderProgram::from_files("render/screen.vert", "render/encode.frag");
    std::optional<Bloom> bloom_;
    gl::ScreenTriangle screen_;
};

} // namespace mote
