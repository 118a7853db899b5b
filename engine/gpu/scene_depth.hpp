#pragma once

#include "gl/host_framebuffer.hpp"
#include "runtime/level.hpp"
#include "runtime/view.hpp"

#include <glm/mat4x4.hpp>

namespace mote::gpu {

// A copy of a frame's depth buffer, with the camera that drew it, for `depth` colliders.
struct SceneDepth {
    const gl::Texture* texture;
    View view;
    gl::Viewport viewport;
    DepthConvention convention;
};

// Sets the inputs of shaders/sweep_depth.glsl.
class SceneDepthBinder {
public:
    // Before any frame has been drawn, everything misses.
    void bind(gl::Device& device, const Level& level);

private:
    std::optional<gl::Texture> blank_;
};

} // namespace mote::gpu
