#pragma once

#include "cpu/emitter_kernels.hpp"
#include "cpu/neighbour_grid.hpp"
#include "cpu/particles.hpp"

namespace mote::cpu {

// Computes one interaction: for each particle, sums over other particles. The terms are added in a fixed
// order, so the result does not depend on the thread count.
class InteractionPass {
public:
    // The interaction and its kernels must outlive the pass.
    InteractionPass(const Interaction& interaction, const EmitterKernels::OfInteraction& kernels);

    // Writes this interaction's streams of `particles.sums`.
    void run(const Particles& particles, const KernelInputs& inputs);

private:
    void run_probe(const Particles& particles, const KernelInputs& inputs);
    void sum_total(const Particles& particles);
    void sum_all_pairs(const Particles& particles);
    void sum_within_radius(const Particles& particles, float radius);
    void sort_into_grid(const Particles& particles);
    void add_neighbours(BlockRunner& runner, size_t first, const NeighbourLists& lists,
                        const Streams& others) const;
    void sum_by_id(const Particles& particles);
    void add_run(const Particles& particles, BlockRunner& runner, size_t self, size_t other,
                 size_t count) const;

    const Interaction* interaction_;
    const CompiledKernel *probe_code_, *pair_code_;
    std::vector<std::pair<uint32_t, uint32_t>>
        other_inputs_; // Of the pair kernel, each with its probed stream.
    ir::HostEvaluator radius_;
    std::span<const double> uniforms_; // Valid during `run`.
    Streams probed_, in_grid_order_, sums_in_grid_order_;
    // The probed values of each particle in grid order, and then of one that is beyond every radius.
    Scratch<float> record_memory_;
    float* records_ = nullptr;
    size_t record_floats_;
    NeighbourGrid grid_;
};

} // namespace mote::cpu
