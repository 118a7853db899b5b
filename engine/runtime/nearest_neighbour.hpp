#pragma once

#include "runtime/simulator.hpp"

#include <array>
#include <cstdint>
#include <span>
#include <vector>

namespace mote {

// Finds each point's distance to its nearest neighbour with a k-d tree (Bentley 1975; the search is from
// Friedman, Bentley and Finkel 1977). It reuses its memory between calls.
class NearestNeighbourFinder {
public:
    // A point that is not finite, or has no neighbour within `max_distance`, gets `max_distance`.
    void find(std::span<const Point> points, float max_distance, std::span<float> distances);

private:
    void build(size_t begin, size_t end);
    void search(size_t begin, size_t end, size_t self, double& best_squared) const;

    struct Node {
        Point point;
        uint32_t index;
        uint32_t axis; // The split axis, which separates the nodes before this one from those after it.
    };
    std::vector<Node> nodes_;
};

} // namespace mote
