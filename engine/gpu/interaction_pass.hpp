#pragma once

#include "gpu/particle_buffers.hpp"
#include "gpu/sorter.hpp"

namespace mote::gpu {

// Computes the sums of one interaction between an emitter's particles. It adds nothing with atomics, so a
// replay gives the same bits.
class InteractionPass {
public:
    InteractionPass(const EmitterProgram& program, const Interaction& interaction, gl::Device& device);

    // Writes this interaction's arrays in `particles.sums`.
    void run(const ParticleBuffers& particles, const KernelInputs& inputs);

private:
    const Interaction* interaction_;
    ComputePass probe_, sum_;
    ir::HostEvaluator radius_;
    std::optional<ComputePass> grid_keys_;
    std::optional<Sorter> sorter_;
    gl::Buffer published_, keys_;
};

} // namespace mote::gpu
