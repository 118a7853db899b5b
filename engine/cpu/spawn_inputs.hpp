#pragma once

#include "cpu/parent_inputs.hpp"
#include "runtime/simulator.hpp"

namespace mote::cpu {

// Fills the spawn kernel's inputs for `count` particles, starting at particle `first` of the request.
// Particle 0 of the request has the id `first_id`.
void fill_spawn_inputs(BlockRunner& runner, std::span<const SpawnBatch> batches, uint32_t first_id,
                       size_t first, size_t count, const KernelInputs& inputs, const ParticleStore* parents);

} // namespace mote::cpu
