// The binned surface area heuristic: Wald, "On fast Construction of SAH-based Bounding Volume Hierarchies",
// 2007.
#include "assets/mesh_bvh.hpp"

#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <glm/vec3.hpp>

#include <algorithm>
#include <cmath>
#include <span>

namespace mote {
namespace {

struct BvhBox {
    glm::vec3 low{HUGE_VALF}, high{-HUGE_VALF};

    void add(const BvhBox& other) {
        low = glm::min(low, other.low);
        high = glm::max(high, other.high);
    }
    glm::dvec3 centre() const { return (glm::dvec3(low) + glm::dvec3(high)) * 0.5; }
    double half_area() const {
        const glm::dvec3 size = glm::max(glm::dvec3(high) - glm::dvec3(low), 0.0);
        return size.x * size.y + size.y * size.z + size.z * size.x;
    }
};

struct BvhTriangle {
    std::array<glm::vec3, 4> vectors; // The corners and the normal.
    BvhBox box;
};

// Reorders the triangles into two groups, and returns the size of the first.
size_t split_triangles(std::span<BvhTriangle> triangles, int depth) {
    constexpr size_t bins = 16;
    constexpr int max_heuristic_depth = 48; // Below it, halving bounds the recursion.
    glm::dvec3 low(HUGE_VAL), high(-HUGE_VAL);
    for (const BvhTriangle& triangle : triangles) {
        low = glm::min(low, triangle.box.centre());
        high = glm::max(high, triangle.box.centre());
    }
    const glm::dvec3 extent = high - low;
    const int axis = extent.x >= std::max(extent.y, extent.z) ? 0 : extent.y >= extent.z ? 1 : 2;
    if (extent[axis] <= 0 || depth > max_heuristic_depth)
        return triangles.size() / 2;
    const auto bin_of = [&](const BvhTriangle& triangle) {
        return std::min(static_cast<size_t>((triangle.box.centre()[axis] - low[axis]) / extent[axis] * bins),
                        bins - 1);
    };

    std::array<BvhBox, bins> boxes;
    std::array<double, bins> counts{}, costs{}; // A cost is that of splitting before the bin.
    for (const BvhTriangle& triangle : triangles) {
        const size_t bin = bin_of(triangle);
        boxes[bin].add(triangle.box);
        ++counts[bin];
    }
    BvhBox before, after;
    double count_before = 0, count_after = 0;
    for (size_t bin = 1; bin < bins; ++bin) {
        before.add(boxes[bin - 1]);
        after.add(boxes[bins - bin]);
        costs[bin] += before.half_area() * (count_before += counts[bin - 1]);
        costs[bins - bin] += after.half_area() * (count_after += counts[bins - bin]);
    }
    const auto best = static_cast<size_t>(std::min_element(costs.begin() + 1, costs.end()) - costs.begin());
    return static_cast<size_t>(
        std::partition(triangles.begin(), triangles.end(),
                       [&](const BvhTriangle& triangle) { return bin_of(triangle) < best; }) -
        triangles.begin());
}

// `first` is the index of the first of the triangles among all.
void append_nodes(std::span<BvhTriangle> triangles, size_t first, int depth, std::vector<float>& table) {
    constexpr size_t max_leaf_size = 4, node_size = 8;
    BvhBox box;
    for (const BvhTriangle& triangle : triangles)
        box.add(triangle.box);
    table.insert(table.end(), {box.low.x, box.low.y, box.low.z, box.high.x, box.high.y, box.high.z,
                               static_cast<float>(first), static_cast<float>(triangles.size())});
    if (triangles.size() <= max_leaf_size)
        return;
    const size_t link = table.size() - 2, split = split_triangles(triangles, depth);
    append_nodes(triangles.first(split), first, depth + 1, table);
    append_nodes(triangles.subspan(split), first + split, depth + 1, table);
    const size_t nodes = table.size() / node_size;
    table[link] = static_cast<float>(nodes);
    table[link + 1] = 0;
}

} // namespace

std::vector<float> build_bvh(const Mesh& mesh, const std::array<double, 3>& scale) {
    constexpr double max_coordinate = 1e12; // Its square must fit in a float.
    std::vector<BvhTriangle> triangles;
    for (size_t first = 0; first < mesh.indices.size(); first += 3) {
        BvhTriangle triangle;
        for (size_t i = 0; i < 3; ++i) {
            const auto& [x, y, z] = mesh.positions[mesh.indices[first + i]];
            triangle.vectors[i] = glm::clamp(glm::dvec3(x * scale[0], y * scale[1], z * scale[2]),
                                             -max_coordinate, max_coordinate);
            triangle.box.add({triangle.vectors[i], triangle.vectors[i]});
        }
        // A mirroring scale keeps the front where it was.
        if (scale[0] * scale[1] * scale[2] < 0)
            std::swap(triangle.vectors[1], triangle.vectors[2]);
        const glm::dvec3 a = triangle.vectors[0], b = triangle.vectors[1], c = triangle.vectors[2],
                         area = glm::cross(b - a, c - a);
        if (glm::length(area) > 0) {
            triangle.vectors[3] = glm::normalize(area);
            triangles.push_back(triangle);
        }
    }
    std::vector<float> table(1);
    if (!triangles.empty())
        append_nodes(triangles, 0, 0, table);
    const size_t nodes = table.size() / 8;
    table[0] = static_cast<float>(nodes);
    for (const BvhTriangle& triangle : triangles)
        for (const glm::vec3& vector : triangle.vectors)
            table.insert(table.end(), {vector.x, vector.y, vector.z});
    return table;
}

} // namespace mote
