#pragma once

#include "gpu/compute_pass.hpp"

namespace mote::gpu {

// Sorts the pairs (key, slot) in the storage slot `keys`, of which there is one for each particle. It is the
// bitonic network of Batcher 1968, "Sorting networks and their applications".
class Sorter {
public:
    explicit Sorter(gl::Device& device);
    // `max_count` is an upper bound on the particle count, which the shaders read from the counters.
    void sort(uint32_t max_count);

private:
    ComputePass within_tiles_, across_tiles_;
};

} // namespace mote::gpu
