#pragma once

#include "cpu/neighbour_grid.hpp"

namespace mote::cpu {

// Computes one interaction: for each particle, sums over other particles. The terms are added in a fixed
// order, so the result does not depend on the thread count.
class InteractionPass {
public:
    explicit InteractionPass(const Interaction& interaction);

    // Writes this interaction's streams of `particles.sums`.
    void run(const Particles& particles, const KernelInputs& inputs);

private:
    void run_probe(const Particles& particles, const KernelInputs& inputs);
    void sum_total(const Particles& particles);
    void sum_all_pairs(const Particles& particles);
    void sum_within_radius(const Particles& particles, float radius);
    void sum_by_id(const Particles& particles);

    const Interaction* interaction_;
    CompiledKernel probe_code_, pair_code_;
    ir::HostEvaluator radius_;
    std::span<const double> uniforms_; // Valid during `run`.
    Streams probed_, in_grid_order_, sums_in_grid_order_;
    NeighbourGrid grid_;
};

} // namespace mote::cpu
