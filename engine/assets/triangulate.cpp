#include "assets/triangulate.hpp"

#include <glm/geometric.hpp>

#include <cassert>

// Ear clipping. Sources: Meisters, "Polygons Have Ears" (1975); O'Rourke, "Computational Geometry in C",
// chapter 1, for retesting only the neighbours of a clipped ear.
namespace mote {
namespace {

using Triangles = std::vector<std::array<uint32_t, 3>>;

class EarClipper {
public:
    explicit EarClipper(std::span<const glm::dvec3> corners)
        : corners_(corners), remaining_(static_cast<uint32_t>(corners.size())) {
        for (uint32_t i = 0; i < remaining_; ++i)
            ring_.push_back({(i + remaining_ - 1) % remaining_, (i + 1) % remaining_});
        for (size_t i = 2; i < corners.size(); ++i)
            normal_ += glm::cross(corners[i - 1] - corners[0], corners[i] - corners[0]);
    }

    // Splits along the shorter diagonal, unless only the longer one lies inside the quad.
    Triangles split_quad() const {
        // The lengths are compared in single precision, so that rounding does not break a rectangle's tie.
        const glm::vec3 even(corners_[2] - corners_[0]), odd(corners_[3] - corners_[1]);
        const bool even_is_inside = area(0, 1, 2) >= 0 && area(0, 2, 3) >= 0;
        const bool odd_is_inside = area(0, 1, 3) >= 0 && area(1, 2, 3) >= 0;
        if (even_is_inside != odd_is_inside ? even_is_inside : glm::dot(even, even) < glm::dot(odd, odd))
            return {{0, 1, 2}, {0, 2, 3}};
        return {{0, 1, 3}, {1, 2, 3}};
    }

    Triangles clip_ears() {
        Triangles triangles;
        for (uint32_t i = 0; i < ring_.size(); ++i)
            remove_spikes_at(i);
        // In a polygon that touches itself, clipping can also free a distant ear. The number of full retests
        // is limited to keep the time quadratic.
        int retests_left = 8;
        for (uint32_t skipped = 0; remaining_ > 3;) {
            Node& node = ring_[current_];
            if (!node.is_blocked && is_ear(current_)) {
                triangles.push_back({node.previous, current_, node.next});
                remove(current_);
                remove_spikes_at(node.previous);
                remove_spikes_at(node.next);
                skipped = 0;
                continue;
            }
            node.is_blocked = true;
            current_ = node.next;
            if (++skipped < remaining_)
                continue;
            if (retests_left-- == 0)
                break;
            for (Node& other : ring_)
                other.is_blocked = false;
            skipped = 0;
        }
        const uint32_t pivot = ring_[current_].previous;
        for (uint32_t i = current_; ring_[i].next != pivot; i = ring_[i].next)
            triangles.push_back({pivot, i, ring_[i].next});
        return triangles;
    }

private:
    struct Node {
        uint32_t previous, next;
        bool is_removed = false;
        bool is_blocked = false; // It failed the ear test, and its neighbours have not changed since.
    };

    // Returns a multiple of the triangle's signed area, projected onto the polygon's plane. It is positive if
    // the triangle has the polygon's winding.
    double area(uint32_t a, uint32_t b, uint32_t c) const {
        return glm::dot(glm::cross(corners_[b] - corners_[a], corners_[c] - corners_[a]), normal_);
    }

    bool is_ear(uint32_t tip) const {
        const uint32_t a = ring_[tip].previous, c = ring_[tip].next;
        if (area(a, tip, c) <= 0)
            return false;
        const auto enters_from_tip = [&](uint32_t end) {
            return area(a, tip, end) > 0 && area(tip, c, end) > 0;
        };
        for (uint32_t i = ring_[c].next; i != a; i = ring_[i].next) {
            // A bridge to a hole visits its two ends twice, so a corner may coincide with one of the ear's.
            if (corners_[i] == corners_[a] || corners_[i] == corners_[c])
                continue;
            if (corners_[i] == corners_[tip]
                    ? enters_from_tip(ring_[i].previous) || enters_from_tip(ring_[i].next)
                    : area(a, tip, i) >= 0 && area(tip, c, i) >= 0 && area(c, a, i) >= 0)
                return false;
        }
        return true;
    }

    // Returns whether the outline repeats a corner or doubles back on itself. A corner in the middle of a
    // straight edge is no spike: removing it would leave a T-junction with the neighbouring faces.
    bool is_spike(uint32_t i) const {
        const uint32_t a = ring_[i].previous, c = ring_[i].next;
        return area(a, i, c) == 0 && glm::dot(corners_[a] - corners_[i], corners_[c] - corners_[i]) >= 0;
    }

    void remove_spikes_at(uint32_t first) {
        for (std::vector<uint32_t> pending{first}; !pending.empty() && remaining_ > 3;) {
            const uint32_t i = pending.back();
            pending.pop_back();
            if (!ring_[i].is_removed && is_spike(i)) {
                remove(i);
                pending.insert(pending.end(), {ring_[i].previous, ring_[i].next});
            }
        }
    }

    void remove(uint32_t i) {
        Node& node = ring_[i];
        assert(!node.is_removed && remaining_ > 3);
        node.is_removed = true;
        ring_[node.previous].next = node.next;
        ring_[node.next].previous = node.previous;
        ring_[node.previous].is_blocked = ring_[node.next].is_blocked = false;
        --remaining_;
        if (current_ == i)
            current_ = node.next;
    }

    std::span<const glm::dvec3> corners_;
    glm::dvec3 normal_{0};   // Twice the polygon's vector area, which is Newell's normal.
    std::vector<Node> ring_; // A circular list of the corners that are left.
    uint32_t remaining_;
    uint32_t current_ = 1; // Starting here turns a convex polygon into a fan around corner 0.
};

} // namespace

Triangles triangulate(std::span<const glm::dvec3> corners) {
    assert(corners.size() >= 3);
    if (corners.size() == 3)
        return {{0, 1, 2}};
    EarClipper clipper(corners);
    return corners.size() == 4 ? clipper.split_quad() : clipper.clip_ears();
}

} // namespace mote
