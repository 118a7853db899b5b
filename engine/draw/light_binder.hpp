#pragma once

#include "draw/draw_device.hpp"

namespace mote {

// Gives the shaders a frame's point lights. If there are too many, it keeps those that are brightest at the
// eye.
class LightBinder {
public:
    // Sets the block ParticleLights of shaders/render/lighting.glsl, with the list's lights and `others`.
    // Returns the places that it has left for the list's `gpu_lights`, which the caller copies on the GPU.
    struct Places {
        size_t first, end;
    };
    Places bind(DrawDevice& device, const DrawList& list, std::span<const ParticleLight> others = {});

private:
    struct Ranked {
        float brightness;
        uint32_t index;
    };
    std::vector<Ranked> ranked_;
};

} // namespace mote
