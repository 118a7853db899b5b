#pragma once

#include "cpu/particle_store.hpp"
#include "exec/compiled_kernel.hpp"

namespace mote::cpu {

// Fills the runner's inputs in Bank::parent, for `count` particles whose parents' ids are the words at `ids`.
void fill_parent_inputs(BlockRunner& runner, const ParticleStore& parents, const float* ids, size_t count);

} // namespace mote::cpu
