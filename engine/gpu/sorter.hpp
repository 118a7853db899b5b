#pragma once

#include "gpu/compute_pass.hpp"

namespace mote::gpu {

// A bitonic sort of the pairs (key, slot) that are bound at `keys_at`: one for each particle that the
// counters count. The host knows only a bound on that count.
class Sorter {
public:
    explicit Sorter(gl::ProgramCache& cache);
    void sort(uint32_t most);

private:
    ComputePass within_tiles_, across_tiles_;
};

} // namespace mote::gpu
