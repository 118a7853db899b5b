#include "runtime/nearest_neighbour.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>

namespace mote {

void NearestNeighbourFinder::find(std::span<const Point> points, float max_distance,
                                  std::span<float> distances) {
    assert(distances.size() == points.size());
    nodes_.clear();
    for (uint32_t i = 0; i < points.size(); ++i)
        if (std::isfinite(points[i][0] + points[i][1] + points[i][2]))
            nodes_.push_back({points[i], i, 0});
    build(0, nodes_.size());

    std::fill(distances.begin(), distances.end(), max_distance);
    for (size_t i = 0; i < nodes_.size(); ++i) {
        double best_squared = double{max_distance} * max_distance;
        search(0, nodes_.size(), i, best_squared);
        distances[nodes_[i].index] = static_cast<float>(std::sqrt(best_squared));
    }
}

void NearestNeighbourFinder::build(size_t begin, size_t end) {
    if (end - begin < 2)
        return;
    const std::span<Node> nodes = std::span(nodes_).subspan(begin, end - begin);
    const auto along = [](uint32_t axis) {
        return [axis](const Node& a, const Node& b) { return a.point[axis] < b.point[axis]; };
    };
    uint32_t widest = 0;
    double widest_extent = 0;
    for (uint32_t axis = 0; axis < 3; ++axis) {
        const auto [low, high] = std::minmax_element(nodes.begin(), nodes.end(), along(axis));
        if (const double extent = high->point[axis] - low->point[axis]; extent > widest_extent) {
            widest = axis;
            widest_extent = extent;
        }
    }
    const auto middle = nodes.begin() + static_cast<ptrdiff_t>(nodes.size() / 2);
    std::nth_element(nodes.begin(), middle, nodes.end(), along(widest));
    middle->axis = widest;
    build(begin, begin + nodes.size() / 2);
    build(begin + nodes.size() / 2 + 1, end);
}

void NearestNeighbourFinder::search(size_t begin, size_t end, size_t self, double& best_squared) const {
    if (begin == end || best_squared == 0)
        return;
    const size_t middle = begin + (end - begin) / 2;
    const Point &query = nodes_[self].point, &split = nodes_[middle].point;
    const Point d{query[0] - split[0], query[1] - split[1], query[2] - split[2]};
    if (middle != self)
        best_squared = std::min(best_squared, d[0] * d[0] + d[1] * d[1] + d[2] * d[2]);

    const double plane_distance = d[nodes_[middle].axis];
    for (const bool is_near_side : {true, false}) {
        if (!is_near_side && plane_distance * plane_distance >= best_squared)
            break;
        if (is_near_side == (plane_distance < 0))
            search(begin, middle, self, best_squared);
        else
            search(middle + 1, end, self, best_squared);
    }
}

} // namespace mote
