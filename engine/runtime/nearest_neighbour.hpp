#pragma once

#include "runtime/simulator.hpp"

#include <array>
#include <cstdint>
#include <span>
#include <vector>

namespace mote {

// Finds each point's distance to the closest other, through a k-d tree. It reuses its memory between calls.
class NearestNeighbourFinder {
public:
    // A point with no other within `far`, or one that is not finite, gets `far`.
    void find(std::span<const Point> points, float far, std::span<float> distances);

private:
    void build(size_t begin, size_t end);
    void search(size_t begin, size_t end, size_t self, double& best_squared) const;

    struct Node {
        Point point;
        uint32_t index;
        uint32_t axis; // Along which it splits the nodes before it from those after it.
    };
    std::vector<Node> nodes_;
};

} // namespace mote
