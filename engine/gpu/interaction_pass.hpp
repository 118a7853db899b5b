#pragma once

#include "gpu/device_particles.hpp"
#include "gpu/sorter.hpp"

namespace mote::gpu {

// Works out one of an emitter's sums across particles. No sum is made by atomics, so a replay gives the same
// bits.
class InteractionPass {
public:
    InteractionPass(const EmitterProgram& program, const Interaction& interaction, gl::ProgramCache& cache);

    // Writes its planes of `particles.sums`.
    void run(const DeviceParticles& particles, const KernelInputs& inputs);

private:
    const Interaction* interaction_;
    ComputePass probe_, sum_;
    ir::HostEvaluator radius_;
    std::optional<ComputePass> grid_keys_;
    std::optional<Sorter> sorter_;
    gl::Buffer published_, keys_;
};

} // namespace mote::gpu
