#pragma once

#include "cpu/neighbour_grid.hpp"

namespace mote::cpu {

// Works out one of an emitter's sums across particles. Each particle's terms are added in a fixed order,
// so the result does not depend on the threads.
class InteractionPass {
public:
    explicit InteractionPass(const Interaction& interaction);

    // Writes its planes of `particles.sums`.
    void run(const Particles& particles, const KernelInputs& inputs);

private:
    void publish(const Particles& particles, const KernelInputs& inputs);
    void sum_total(const Particles& particles);
    void sum_all_pairs(const Particles& particles);
    void sum_within_radius(const Particles& particles, float radius);
    void sum_by_id(const Particles& particles);

    const Interaction* interaction_;
    Bytecode probe_, law_;
    ir::HostEvaluator radius_;
    std::span<const double> uniforms_; // Of the run under way.
    Planes published_, in_grid_order_, sums_in_grid_order_;
    NeighbourGrid grid_;
};

} // namespace mote::cpu
