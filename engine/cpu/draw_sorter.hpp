#pragma once

#include "cpu/particles.hpp"

namespace mote::cpu {

// Puts particles in drawing order. It reuses its memory between calls.
class DrawSorter {
public:
    // The places, as the weighted sum of three arrays falls, and then as they are. Thousands are sorted by a
    // short key, which may take two sums for equal if they are within both 1e-3 and 1/16,384 of the range of
    // all. `slots` bounds `count`.
    const uint32_t* sort(const std::array<const float*, 3>& terms, const std::array<float, 3>& weights,
                         size_t count, size_t slots);

private:
    Scratch<uint32_t> sums_, order_; // The first holds the bits of floats, and then perhaps the order.
    Scratch<uint32_t> ends_;
    Scratch<uint64_t> keys_;
};

} // namespace mote::cpu
