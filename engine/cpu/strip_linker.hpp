#pragma once

#include "cpu/particles.hpp"

namespace mote::cpu {

// Joins an emitter's particles into strips, for one draw. The draw must outlive it.
class StripLinker {
public:
    explicit StripLinker(const ir::Kernel& strip_kernel) : code_(strip_kernel, to_arrays(strip_kernel)) {}

    // Returns a stream for each StripInput. They are valid until the next call.
    const Streams& link(const Particles& particles, const KernelInputs& inputs);

private:
    void link_strip(std::span<const uint64_t> oldest_first) const;

    CompiledKernel code_;
    Streams points_, places_;
    Scratch<uint64_t> keys_; // The strip in the high half, and the slot in the low.
};

} // namespace mote::cpu
