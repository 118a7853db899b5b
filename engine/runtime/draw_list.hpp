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

// One renderer of one emitter of one player, or one slice of its particles.
struct DrawItem {
    const Player* player;
    const Draw* draw;
    // For a slice, only the count is set: DrawList::vertices_of computes the streams.
    VertexData vertices;
    struct Slice {
        uint32_t emitter, draw;
        size_t first;
    };
    std::optional<Slice> slice = {};

    const Program& program() const { return player->program(); }
    bool is_lit() const;
};

// Everything that one frame draws, in order. It reuses its memory from frame to frame.
class DrawList {
public:
    // Lists the draws of the emitters that may be in view. `hidden` is indexed by emitter, and those past its
    // end are shown. The players must not change while the list is in use.
    void make(std::span<Player* const> players, const Frustum& frustum, const std::vector<bool>& hidden = {});

    // If set, blended items of equal `order` are grouped by renderer, and ordered by depth only within a
    // group.
    bool groups_by_renderer = false;
    bool culls = true;

    // Returns an item's streams. Thread-safe. For a slice they are valid until this thread's next call.
    VertexData vertices_of(const DrawItem& item) const {
        return item.slice ? item.player->prepare_slice(item.slice->emitter, item.slice->draw,
                                                       item.slice->first, forward_)
                          : item.vertices;
    }
    // Returns the threads on which to process the items: only the caller's if there is little work.
    cpu::ThreadPool& workers() const;

    // The indices of the players that have an emitter in view.
    std::span<const size_t> seen() const { return seen_; }
    size_t particles() const { return particles_; } // Summed over the draws.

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
        uint32_t kind; // Equal for all instances of one renderer.
        double nearness;
        size_t item; // An index into `found_`, which breaks ties.
    };

    void number_kinds(std::span<Player* const> players);
    void add_draw(Player& player, size_t emitter, size_t index, uint32_t kind);
    void sort_items(bool has_several_players);

    Point forward_{};
    cpu::ThreadPool* workers_ = nullptr;
    size_t particles_ = 0;
    std::vector<std::pair<const Program*, uint32_t>> first_kinds_;
    std::vector<size_t> seen_;
    std::vector<DrawItem> found_;
    std::vector<Ranked> ranked_solid_, ranked_blended_;
    std::vector<DrawItem> solid_, blended_, gpu_lights_;
    std::vector<ParticleLight> lights_;
};

} // namespace mote
