#pragma once

#include "gpu/vertex_source.hpp"
#include "runtime/draw_list.hpp"

#include <map>

namespace mote {

// Supplies the vertex data and the indices of a draw call, and issues it. Data that is on the GPU stays
// there, and so does the particle count.
//
// A vertex shader finds its particle from gl_VertexID, and one instance holds many particles, because drivers
// draw instances of four vertices far more slowly.
class ParticleGeometry {
public:
    explicit ParticleGeometry(gl::Device& device) : device_(device), command_(device) {}

    // A draw call that is ready to be issued.
    struct Call {
        gpu::VertexSource& source;
        uint32_t strip_vertices; // It is 0 for a mesh.
        uint32_t particles_per_instance;
        uint32_t instances; // An upper bound if only the GPU knows the particle count.
    };
    // The result is valid until the next call. If the items' streams are in memory, the device records the
    // draws that follow, and otherwise it issues them at once.
    //
    // `item_data`, if any, has an equal share for each item, and is staged too. See StagedVertices.
    Call prepare(const DrawList& list, std::span<const DrawItem> items, std::span<const std::byte> item_data);
    // Writes the streams of the recorded draws, and submits those. Call it before the list changes.
    void flush(const DrawList& list);
    // Drops the recorded draws, after an error.
    void cancel();
    // Draws `mesh` for each particle, or a triangle strip if it is null. A call may be drawn several times.
    void draw(const gl::Pipeline& pipeline, const Call& call, const gl::Geometry* mesh);

private:
    // An item's place among the staged words.
    struct Placement {
        const DrawItem* item;
        size_t first_word, stride; // Of its call.
        size_t first_particle;
    };

    gpu::VertexSource& stage(const DrawList& list, std::span<const DrawItem> items, size_t count,
                             std::span<const std::byte> item_data);
    const gl::Geometry& strips(uint32_t strip_vertices);

    gl::Device& device_;
    gpu::StagedVertices staged_;
    std::vector<Placement> placements_;
    std::map<uint32_t, gl::Geometry> strips_;
    gl::Buffer command_;
};

} // namespace mote
