#pragma once

#include "runtime/player.hpp"
#include "runtime/view.hpp"

namespace mote {

// The volume that a camera sees.
class Frustum {
public:
    // Only the four side planes cull, so any depth convention works. `margin`
    // widens the frustum by that fraction, for particles that are drawn a pixel or two larger than they are.
    Frustum(const View& view, double margin);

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
    VertexData vertices;
    const InstanceTransform* transform; // Of the instance.
    std::span<const double> uniforms;
};

// Everything that one frame draws, in order. It reuses its memory from frame to frame.
class DrawList {
public:
    // Prepares the vertex data of the emitters that may be in view. `hidden` is indexed by emitter, and those
    // past its end are shown.
    void make(std::span<Player* const> players, const Frustum& frustum, const std::vector<bool>& hidden = {});

    // The items that write depth.
    std::span<const DrawItem> solid() const { return solid_; }
    // The items that blend: by `order`, then from far to near, then as given. Where the order cannot change
    // the picture, the instances of one renderer are adjacent.
    std::span<const DrawItem> blended() const { return blended_; }
    // The lights of the emitters on the CPU, and the draws of lights on the GPU. They are not culled.
    std::span<const ParticleLight> lights() const { return lights_; }
    std::span<const DrawItem> gpu_lights() const { return gpu_lights_; }

    // Returns the longest prefix of `items` that one draw call can draw.
    static std::span<const DrawItem> first_call(std::span<const DrawItem> items);

private:
    struct Ranked {
        int order;
        double nearness;
        size_t kind;     // Equal for all instances of one renderer.
        size_t sequence; // The order in which the items were found, which breaks ties.
        DrawItem item;
    };

    std::vector<std::pair<const Program*, size_t>> first_kinds_;
    std::vector<Ranked> ranked_solid_, ranked_blended_;
    std::vector<DrawItem> solid_, blended_, gpu_lights_;
    std::vector<ParticleLight> lights_;
};

} // namespace mote
