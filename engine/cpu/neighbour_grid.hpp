#pragma once

#include "cpu/particles.hpp"

namespace mote::cpu {

// A spatial hash for fixed-radius neighbour search, with cells as wide as the radius (Teschner et al. 2003,
// "Optimized Spatial Hashing for Collision Detection of Deformable Objects"). It needs no world bounds, and a
// cell holds any number of points.
//
// The hash is linear in the cell coordinates, so the nine rows of cells around a point lie at fixed offsets
// in the table. A pass over the points in table order therefore reads nine sequential ranges of memory.
class NeighbourGrid {
public:
    // Builds the table. The first three streams of `points` are the coordinates. `slots` is the capacity to
    // allocate for, at least `count`.
    void build(const Streams& points, size_t count, size_t slots, float radius);

    // Returns the original index of each point, in table order.
    const uint32_t* order() const { return order_; }

    // Calls visit(begin, end) on ranges of table indices. Together they contain every point within the radius
    // of point `index` exactly once, and may contain more distant points.
    template <class Visit>
    void for_candidates(size_t index, const Visit& visit) const {
        const uint32_t bucket = buckets_[index];
        for (const uint32_t row : rows_) {
            const uint32_t first = (bucket + row) & mask_, last = (first + 2) & mask_;
            if (first > last)
                visit(starts_[first], starts_[mask_ + 1]);
            visit(starts_[first > last ? 0 : first], starts_[last + 1]);
        }
    }

private:
    Scratch<uint32_t> memory_;
    uint32_t *order_ = nullptr, *buckets_ = nullptr, *starts_ = nullptr;
    // Offsets from a bucket to the start of each adjacent row of three cells.
    std::array<uint32_t, 9> rows_{};
    uint32_t mask_ = 0;
};

} // namespace mote::cpu
