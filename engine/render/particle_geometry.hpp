#pragma once

#include "draw/stream_stager.hpp"
#include "gpu/vertex_source.hpp"

#include <map>

namespace mote {

// Supplies the vertex data and the indices of a draw call, and issues it. Data that is on the GPU stays
// there, and so does the particle count.
class ParticleGeometry {
public:
    explicit ParticleGeometry(gl::Device& device) : device_(device), command_(device) {}

    // Selects the particles of the draws that follow, and returns how many one instance holds. If the items'
    // streams are in memory, the device records those draws, and otherwise it issues them at once.
    uint32_t select(const DrawList& list, std::span<const DrawItem> items,
                    std::span<const std::byte> item_data);
    const gpu::VertexSource& source() const { return *source_; }
    // Draws `mesh` for each particle, or a triangle strip if it is null.
    void draw(const gl::Pipeline& pipeline, const DrawState& state, const gl::Geometry* mesh);
    // Writes the streams of the recorded draws, and submits those. Call it before the list changes.
    void flush(const DrawList& list);
    // Drops the recorded draws, after an error.
    void cancel();

private:
    void stage(const DrawList& list, std::span<const DrawItem> items, std::span<const std::byte> item_data);
    const gl::Geometry& strips(uint32_t strip_vertices);

    gl::Device& device_;
    StreamStager stager_;
    gpu::StagedVertices staged_;
    gpu::VertexSource* source_ = &staged_;
    Instancing instancing_{}; // Its instances are an upper bound if only the GPU knows the particle count.
    std::map<uint32_t, gl::Geometry> strips_;
    gl::Buffer command_;
};

} // namespace mote
