#pragma once

#include "cpu/particles.hpp"

namespace mote::cpu {

// Joins an emitter's particles into strips, reusing its memory between calls.
class StripLinker {
public:
    // Returns a stream for each StripInput. They are valid until the next call. `slots` is the capacity to
    // allocate for.
    const Streams& link(const Particles& particles, const CompiledKernel& strip_kernel,
                        const KernelInputs& inputs, size_t slots);

private:
    void link_strip(std::span<const uint64_t> oldest_first) const;

    Streams points_, places_;
    Scratch<uint64_t> keys_; // The strip in the high half, and the slot in the low.
};

} // namespace mote::cpu
