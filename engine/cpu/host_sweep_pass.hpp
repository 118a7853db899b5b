#pragma once

#include "cpu/particles.hpp"
#include "cpu/swept_kernel.hpp"

namespace mote::cpu {

// Asks the level about all of an emitter's particles before a step.
class HostSweepPass {
public:
    void append_segments(const Particles& particles, const SweptKernel::Stage& stage,
                         const KernelInputs& inputs);
    // Fills `hits`. If `append_segments` was not called for this step, it asks the level by itself.
    void read_hits(const Particles& particles, const SweptKernel::Stage& stage, const KernelInputs& inputs);
    void cancel() { first_segment_.reset(); }

    const Streams& hits() const { return hits_; } // Indexed like Bank::hit.

private:
    struct Source {
        uint32_t particle, sweep;
    };

    std::optional<size_t> first_segment_; // Set between the two calls.
    std::vector<Source> sources_;         // One for each segment.
    Streams hits_;
};

} // namespace mote::cpu
