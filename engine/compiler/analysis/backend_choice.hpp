#pragma once

#include "compiler/program.hpp"
#include "format/diagnostics.hpp"

#include <functional>
#include <stdexcept>

namespace mote {

class EventGraph; // loading/event_graph.hpp

// The effect is valid, but this machine cannot do what was requested. `what()` names the missing feature.
struct Unsupported : std::runtime_error {
    using std::runtime_error::runtime_error;
};

// The properties of the current OpenGL context that affect back end selection.
struct GpuCapabilities {
    std::string no_gpu_reason;     // Why there is no OpenGL context; empty if there is one.
    std::string no_compute_reason; // Why compute shaders are unavailable; empty if they are available.
    bool is_software = false;
    size_t max_buffer_bytes = 0; // Size limit of one shader storage block.
    size_t max_texture_size = 0; // Texels per side.
};

// The back ends that have an implementation. `automatic` and `gpu` only select one of these.
inline constexpr std::array concrete_backends{Backend::cpu, Backend::compute, Backend::pingpong,
                                              Backend::stateless};

// Returns the emitter feature that `backend` cannot run on any machine, or an empty string.
std::string unsupported_reason(Backend backend, const EmitterProgram& emitter);
// Reports an error if the back end in the emitter's `backend` field cannot run it.
void check_named_backend(const EmitterProgram& emitter, const SourceLocation& location,
                         Diagnostics& diagnostics);

// Sets EmitterProgram::event_group for every emitter. `program.emitters` must not be resized afterwards.
void assign_event_groups(const EventGraph& event_graph, Program& program);

struct BackendChoice {
    Backend backend; // One of `concrete_backends`.
    std::string reason;
    std::vector<std::pair<Backend, std::string>> rejected = {}; // Every other back end, with the reason.
};

// Selects the back end for an emitter. `requested` overrides the emitter's `backend` field unless it is
// `automatic`. `probe` may create an OpenGL context, so it is called only when the GPU is a candidate. Throws
// Unsupported if an explicitly requested back end cannot run the emitter.
BackendChoice choose_backend(const EmitterProgram& emitter, Backend requested,
                             const std::function<GpuCapabilities()>& probe);

// Returns the number of event sites per particle, summed over the emitter's events.
size_t event_sites(const EmitterProgram& emitter);
// Returns the largest number of bytes per particle slot in any one buffer of the `compute` back end.
size_t max_buffer_stride(const EmitterProgram& emitter);

} // namespace mote
