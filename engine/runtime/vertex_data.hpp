#pragma once

#include <cstddef>
#include <cstdint>

namespace mote {

struct DrawState;       // modules/renderers/draw_state.hpp
struct ComponentSource; // modules/renderers/draw_state.hpp
namespace gpu {
class VertexSource; // gpu/vertex_source.hpp
}

// The streams of one draw, either in memory or on the GPU that simulates the particles. They are valid until
// the particles change, or the draw is prepared again.
struct VertexData {
    // It includes invisible particles. If only the GPU knows the count, it is an upper bound.
    size_t count = 0;
    const float* streams = nullptr;
    size_t stride = 0;               // Words from one stream to the next.
    const uint32_t* order = nullptr; // The particles' indices in drawing order, or null for spawn order.
    gpu::VertexSource* gpu = nullptr;

    // These three need the streams to be in memory.
    size_t index_in_order(size_t rank) const { return order != nullptr ? order[rank] : rank; }
    float read(const DrawState& state, ComponentSource source, size_t particle, size_t point = 0) const;
    uint32_t read_integer(ComponentSource source, size_t particle) const;
};

} // namespace mote
