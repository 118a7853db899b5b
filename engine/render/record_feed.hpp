#pragma once

#include "gpu/device_records.hpp"
#include "render/frame.hpp"

namespace mote {

// Hands records to a renderer's vertex shader and issues the draw. Records on the GPU stay there, and so does
// their number.
//
// A vertex shader fetches its particle by gl_VertexID, and an instance is many particles: drivers draw
// instances of four vertices far more slowly.
class RecordFeed {
public:
    // Those of one call, which are joined and uploaded if they are in memory.
    gpu::DeviceRecords& records_of(std::span<const DrawItem> call);
    // With the program in use. `mesh` is null for strips.
    void draw(const gl::ShaderProgram& program, std::span<const DrawItem> call, gpu::DeviceRecords& records,
              const GpuMesh* mesh);

private:
    const gl::Buffer& indices_for(int strip_vertices);

    gpu::StoredRecords uploaded_;
    std::vector<uint32_t> joined_;
    std::map<int, gl::Buffer> strip_indices_;
    gl::Buffer command_;
    gl::VertexArray no_attributes_, mesh_attributes_;
};

} // namespace mote
