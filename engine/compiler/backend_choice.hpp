#pragma once

#include "compiler/program.hpp"

#include <functional>
#include <stdexcept>

namespace mote {

// The effect is sound, but this machine cannot do what is asked. `what()` says what is missing.
struct Unsupported : std::runtime_error {
    using std::runtime_error::runtime_error;
};

struct GpuAbilities {
    std::string no_compute; // Why compute shaders cannot be used; empty if they can.
    bool is_software = false;
    size_t largest_buffer = 0; // Bytes in one shader storage block.
};

struct BackendChoice {
    Backend backend; // One that exists: never `automatic` or `gpu`.
    std::string reason;
};

// `requested` overrides the emitter's own field, unless it is `automatic`. `probe` is called only if the GPU
// matters, since it may have to create a context. Throws Unsupported rather than fall back from a named back
// end.
BackendChoice choose_backend(const EmitterProgram& emitter, Backend requested,
                             const std::function<GpuAbilities()>& probe);

// For each particle, over all of the emitter's events.
size_t event_sites(const EmitterProgram& emitter);
// The most bytes that `compute` keeps in one buffer for each slot.
size_t widest_record(const EmitterProgram& emitter);

} // namespace mote
