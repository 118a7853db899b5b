#pragma once

#include "cpu/particles.hpp"

namespace mote::cpu {

// Finds the points within a radius of each other, through boxes of that size that are hashed into a table
// (Teschner et al. 2003). It needs no bounds, and a box holds any number of points.
//
// The hash is linear, so the rows of boxes around a point lie at fixed distances from it in the table, and
// a pass over the points in table order reads memory in nine even streams.
class NeighbourGrid {
public:
    // The first three planes are the coordinates. `slots` is the most points that there may ever be.
    void build(const Planes& points, size_t count, size_t slots, float radius);

    // The points in the table's order: what was at `order()[place]` is at `place`.
    const uint32_t* order() const { return order_; }

    // Calls visit(begin, end) for runs of places that hold all the points within the radius of the one at
    // `place`, each once, among others.
    template <class Visit>
    void for_candidates(size_t place, const Visit& visit) const {
        const uint32_t bucket = buckets_[place];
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
    std::array<uint32_t, 9> rows_{}; // From a bucket to the first of each row of three around it.
    uint32_t mask_ = 0;
};

} // namespace mote::cpu
