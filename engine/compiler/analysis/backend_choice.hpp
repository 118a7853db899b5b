#pragma once

#include "compiler/program.hpp"
#include "format/diagnostics.hpp"

#include <functional>
#include <stdexcept>

namespace mote {

// The effect is sound, but this machine cannot do what is asked. `what()` says what is missing.
struct Unsupported : std::runtime_error {
    using std::runtime_error::runtime_error;
};

struct GpuCapabilities {
    std::string no_gpu_reason;     // Why there is no context; empty if there is.
    std::string no_compute_reason; // The same for compute shaders.
    bool is_software = false;
    size_t max_buffer_bytes = 0; // Bytes in one shader storage block.
    size_t max_texture_size = 0; // Of a texture.
};

// Those that exist, as `automatic` and `gpu` do not.
inline constexpr std::array concrete_backends{Backend::cpu, Backend::compute, Backend::pingpong,
                                              Backend::stateless};

// The feature of the emitter that keeps a back end from running it on any machine; empty if there is none.
std::string unsupported_reason(Backend backend, const EmitterProgram& emitter);
void check_named_backend(const EmitterProgram& emitter, const SourceLocation& location,
                         Diagnostics& diagnostics);

struct BackendChoice {
    Backend backend; // One of the real ones.
    std::string reason;
    std::vector<std::pair<Backend, std::string>> rejected = {}; // Each of the others, and why.
};

// `requested` overrides the emitter's own field, unless it is `automatic`. `probe` is called only if the GPU
// matters, since it may have to create a context. Throws Unsupported rather than fall back from a named back
// end.
BackendChoice choose_backend(const EmitterProgram& emitter, Backend requested,
                             const std::function<GpuCapabilities()>& probe);

// For each particle, over all of the emitter's events.
size_t event_sites(const EmitterProgram& emitter);
// The most bytes that `compute` keeps in one buffer for each slot.
size_t max_buffer_stride(const EmitterProgram& emitter);

} // namespace mote
