#pragma once

#include "cpu/particles.hpp"

namespace mote::cpu {

// Sorts particles into draw order, reusing its memory between calls.
class DrawSorter {
public:
    // Returns particle indices in descending order of the weighted sum of three arrays; ties keep their
    // order. The result is valid until the next call. `slots` is the capacity to allocate for, at least
    // `count`.
    //
    // Thousands of particles are sorted by a quantised key. Two sums may then tie if they differ by less than
    // both 1e-3 and 1/16,384 of the range of all sums.
    const uint32_t* sort(const std::array<const float*, 3>& terms, const std::array<float, 3>& weights,
                         size_t count, size_t slots);

private:
    // `sums_` holds float bits, then quantised keys, then the radix sort's result.
    Scratch<uint32_t> sums_, order_;
    Scratch<uint32_t> bucket_offsets_;
    Scratch<uint64_t> keys_;
};

} // namespace mote::cpu
