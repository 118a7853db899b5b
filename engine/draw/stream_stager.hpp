#pragma once

#include "runtime/draw_list.hpp"

namespace mote {

// The block Emitter of shaders/vertex_sources/stored.glsl: where a call's streams are among a frame's words.
struct StagedStreams {
    uint32_t count = 0, first_word = 0;
    uint32_t first_order_word = 0; // The drawing order follows the last stream.
    // If the call's items have data of their own, a stream from here on has its address for each particle.
    uint32_t first_data_word = 0;
};

// Lays out the streams of a frame's draw calls in one array of words, and then computes them in parallel.
class StreamStager {
public:
    static size_t words_for(std::span<const DrawItem> items, std::span<const std::byte> item_data);
    // Gives a call its `words_for` from `first_word` on, and writes its item data.
    StagedStreams place(std::span<const DrawItem> items, std::span<const std::byte> item_data,
                        uint32_t* words, size_t first_word);
    // Writes the streams of the calls that have been placed since the last `write` or `cancel`.
    void write(const DrawList& list, uint32_t* words);
    void cancel() { placements_.clear(); }

private:
    struct Placement {
        const DrawItem* item;
        size_t first_word, stride; // Of its call.
        size_t first_particle;
    };
    std::vector<Placement> placements_;
};

uint32_t particle_count(std::span<const DrawItem> items);

// A vertex shader finds its particle from its vertex number, and one instance holds many particles, because
// drivers draw instances of four vertices far more slowly. A mesh is one instance for each particle.
struct Instancing {
    uint32_t particles_per_instance, instances;

    // All instances have one size, so the last may have a few particles too many, which the shader skips.
    static Instancing of(const DrawState& state, uint32_t particles);
    uint32_t strip_indices(const DrawState& state) const; // Of one instance.
};
// Returns the triangles of as many strips as one instance can hold. Every index is under 65,535.
std::vector<uint32_t> strip_triangles(uint32_t strip_vertices);

} // namespace mote
