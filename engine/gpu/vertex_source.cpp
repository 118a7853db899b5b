#include "gpu/vertex_source.hpp"

#include "draw/particle_shaders.hpp"
#include "draw/slots.hpp"

namespace mote::gpu {

std::string StoredVertices::glsl() const { return stored_vertices_glsl(is_sorted, true); }

void StoredVertices::bind(gl::Device& device) {
    device.set_uniforms(slots::emitter, static_cast<uint32_t>(stride));
    device.set_words(slots::particles, streams);
    if (is_sorted)
        device.set_words(slots::order, order);
    device.set_words(slots::extra, *gpu_counters);
}

std::string StagedVertices::glsl() const { return stored_vertices_glsl(is_sorted, false); }

void StagedVertices::bind(gl::Device& device) {
    device.set_uniforms(slots::emitter, streams);
    device.set_staged_words(slots::particles);
}

} // namespace mote::gpu
