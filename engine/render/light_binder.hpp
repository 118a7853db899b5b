#pragma once

#include "gl/device.hpp"
#include "runtime/draw_list.hpp"

namespace mote {

// Gives the shaders the lights of a frame's particles. If there are too many, it keeps those that are
// brightest at the eye. The lights of a GPU simulation are copied on the GPU, so the frame does not wait for
// them.
class LightBinder {
public:
    // Sets the block ParticleLights of shaders/render/lighting.glsl.
    void bind(gl::Device& device, const DrawList& list, const View& view);

private:
    std::vector<ParticleLight> chosen_;
};

} // namespace mote
