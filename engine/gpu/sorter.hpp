#pragma once

#include "gpu/compute_pass.hpp"

namespace mote::gpu {

// Sorts the pairs (key, slot) in the storage slot `keys`, of which there is one for each particle, in the
// order of the slots. Equal keys stay in that order. A few keys take one dispatch of a bitonic network
// (Batcher 1968, "Sorting networks and their applications"). More take eight, of a radix sort (Satish, Harris
// and Garland 2009, "Designing efficient sorting algorithms for manycore GPUs").
class Sorter {
public:
    explicit Sorter(gl::Device& device);
    // `max_count` is an upper bound on the particle count, which the shaders read from the counters. The
    // scratch buffer is sized for `capacity` keys, and replaces the buffer in the storage slot `ranks`.
    void sort(uint32_t max_count, uint32_t capacity);

private:
    gl::Device* device_;
    ComputePass sort_tile_, count_digits_, scatter_;
    gl::Buffer scratch_;
};

} // namespace mote::gpu
