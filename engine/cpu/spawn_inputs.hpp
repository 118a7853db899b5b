#pragma once

#include "cpu/bytecode.hpp"
#include "runtime/simulator.hpp"

namespace mote::cpu {

// Fills a block's inputs for the births from number `first` on. Birth number 0 has the id `first_id`.
void fill_spawn_inputs(BlockRunner& block, std::span<const SpawnBatch> batches, uint32_t first_id,
                       size_t first, size_t count, const KernelInputs& inputs);

} // namespace mote::cpu
