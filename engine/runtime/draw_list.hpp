#pragma once

#include "runtime/player.hpp"

namespace mote {

// What a camera sees.
class Frustum {
public:
    // The matrices are column by column. Only the four sides cull, so any convention for depth will do.
    // `slack` widens them by that share, for what is drawn a pixel or two larger than it is.
    Frustum(std::span<const float, 16> view, std::span<const float, 16> projection, double slack);

    const Point& forward() const { return forward_; }
    bool may_see(const BoundingBox& bounds) const;

private:
    Point forward_;
    std::array<std::array<double, 4>, 4> sides_;
};

// One renderer of one emitter of one player, ready to draw.
struct DrawItem {
    const Program* program;
    const Draw* draw;
    Instances instances;
    size_t player; // Its place among those that the list was made from.
};

// All that a frame draws, in order. It reuses its memory from frame to frame.
class DrawList {
public:
    // Prepares what may be seen, and nothing else. `hidden` is by emitter; those past its end are shown.
    void make(std::span<Player* const> players, const Frustum& frustum, const std::vector<bool>& hidden = {});

    // The renderers that write depth.
    std::span<const DrawItem> solid() const { return solid_; }
    // Those that blend: by `order`, then from far to near, then as given. Where any order gives the same
    // picture, the instances of one renderer are put side by side.
    std::span<const DrawItem> blended() const { return blended_; }

    // The items at the front that one call can draw.
    static std::span<const DrawItem> first_call(std::span<const DrawItem> items);

private:
    struct Ranked {
        int order;
        double nearness;
        size_t kind; // The same for the instances of one renderer.
        size_t turn;
        DrawItem item;
    };

    std::vector<std::pair<const Program*, size_t>> first_kinds_;
    std::vector<Ranked> ranked_solid_, ranked_blended_;
    std::vector<DrawItem> solid_, blended_;
};

} // namespace mote
