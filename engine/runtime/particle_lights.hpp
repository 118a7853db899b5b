#pragma once

#include "runtime/vertex_data.hpp"

#include <array>
#include <vector>

namespace mote {

// A point light from a `light` renderer, in world space. This matches shaders/render/lighting.glsl.
struct ParticleLight {
    std::array<float, 3> position;
    float radius;
    std::array<float, 3> color;
    float range; // 0 if it has no limit.

    bool is_dark() const { return !(color[0] + color[1] + color[2] > 0); }
};

// Appends the lights of a draw whose streams are in memory, brightest first.
void append_lights(const VertexData& vertices, const DrawState& state, std::vector<ParticleLight>& lights);
// Returns the stream that holds each word of a draw's ParticleLights.
std::array<uint32_t, sizeof(ParticleLight) / 4> light_streams(const DrawState& state);

} // namespace mote
