#include "gpu/vertex_source.hpp"

#include "gpu/slots.hpp"

#include <fmt/core.h>

namespace mote::gpu {

std::string stored_vertices_glsl(bool is_sorted, bool is_counted_on_gpu) {
    return fmt::format("#define SORTED {:d}\n#define COUNTED_ON_GPU {:d}\n", is_sorted, is_counted_on_gpu) +
           gl::shader_source("vertex_sources/stored.glsl");
}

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
    device.set_uniforms(slots::emitter,
                        std::array{static_cast<uint32_t>(count), static_cast<uint32_t>(first_word),
                                   static_cast<uint32_t>(first_word + streams * count),
                                   static_cast<uint32_t>(first_data_word)});
    device.set_staged_words(slots::particles);
}

} // namespace mote::gpu
