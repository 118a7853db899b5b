#pragma once

#include "exec/streams.hpp"

namespace mote::cpu {

// The neighbours of a group of points that are adjacent in a NeighbourGrid's table.
struct NeighbourLists {
    static constexpr size_t points = padding;
    static constexpr size_t length_multiple = 4;

    // The list of point i starts at `indices[i * stride]`, and holds table indices. Each list is filled up to
    // `length` with the grid's point count.
    const uint32_t* indices = nullptr;
    size_t stride = 0, length = 0;

    // The search's working memory.
    struct Candidates {
        uint32_t first, count; // At most one vector of points.
    };
    Scratch<Candidates> candidates;
    Scratch<uint32_t> memory;
};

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

    // Finds the points within the radius of those from the table index `first` on, including themselves. It
    // may also find a few that are 0.01% farther. `sorted` has the coordinates in table order. Thread-safe.
    void find_neighbours(const Streams& sorted, size_t first, NeighbourLists& lists) const;

private:
    // Calls visit(begin, end) on ranges of table indices, which hold every point of the 27 cells around a
    // bucket exactly once.
    template <class Visit>
    void for_each_row(uint32_t bucket, const Visit& visit) const;

    Scratch<uint32_t> memory_;
    uint32_t *order_ = nullptr, *buckets_ = nullptr, *starts_ = nullptr;
    // Offsets from a bucket to the start of each adjacent row of three cells.
    std::array<uint32_t, 9> rows_{};
    uint32_t mask_ = 0, count_ = 0;
    float radius_ = 0;
};

} // namespace mote::cpu
