#include "gpu/vertex_source.hpp"

#include "gpu/slots.hpp"

#include <fmt/core.h>

namespace mote::gpu {

std::string stored_vertices_glsl(bool is_sorted, bool is_counted_on_gpu) {
    return fmt::format("#define SORTED {:d}\n#define COUNTED_ON_GPU {:d}\n", is_sorted, is_counted_on_gpu) +
           gl::shader_source("vertex_sources/stored.glsl");
}

std::string StoredVertices::glsl() const { return stored_vertices_glsl(is_sorted, gpu_counters != nullptr); }

void StoredVertices::bind(gl::Device& device) {
    device.set_uniforms(slots::emitter, static_cast<int32_t>(stride));
    device.set_words(slots::particles, streams);
    if (is_sorted)
        device.set_words(slots::order, order);
    if (gpu_counters != nullptr)
        device.set_words(slots::extra, *gpu_counters);
}

} // namespace mote::gpu
