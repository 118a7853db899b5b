#pragma once

#include "cpu/particles.hpp"

namespace mote::cpu {

// Puts particles in drawing order. It reuses its memory between calls.
class DrawSorter {
public:
    // The places, as the weighted sum of three arrays falls, and then as they are. Many particles are sorted
    // by a short key, if that takes sums for equal only when they are within 1e-4. `slots` bounds `count`.
    const uint32_t* sort(const std::array<const float*, 3>& terms, const std::array<float, 3>& weights,
                         size_t count, size_t slots);

private:
    void sort_by_levels(uint32_t* levels, size_t count, uint32_t* spare);

    Scratch<float> sums_;
    Scratch<uint32_t> order_;
    Scratch<uint64_t> keys_;
};

} // namespace mote::cpu
