#include "runtime/draw_list.hpp"

#include "exec/thread_pool.hpp"
#include "modules/renderers/draw_state.hpp"

#include <glm/geometric.hpp>

#include <algorithm>
#include <cmath>
#include <tuple>

namespace mote {
namespace {

// Returns the depth in whole tenths of a millimetre, so that rounding cannot reorder emitters at equal depth.
double depth_of(const Draw& draw, std::span<const double> uniforms, const Point& view) {
    const Point point = ir::evaluate_on_host<3>(draw.sort_point, uniforms);
    const double depth = point[0] * view[0] + point[1] * view[1] + point[2] * view[2];
    return std::isfinite(depth) ? std::round(depth * 1e4) : 0;
}

// If the emitter is out of view, returns true and grows `culled` to contain it.
bool is_culled(Player& player, size_t emitter, const Frustum& frustum, std::optional<BoundingBox>& culled) {
    const std::vector<Draw>& draws = player.program().emitters[emitter].draws;
    if (std::ranges::any_of(draws, [](const Draw& draw) { return !draw.state->has_bounded_reach; }))
        return false;
    struct {
        const Frustum& frustum;
        std::optional<BoundingBox> bounds;
    } search{frustum, player.conservative_bounds(emitter)};
    if (frustum.may_see(*search.bounds)) {
        search.bounds.reset();
        // The function captures one pointer, so that it does not allocate.
        if (!player.expand_bounds(emitter,
                                  [&search](const BoundingBox& bounds) {
                                      return search.frustum.may_see(search.bounds.emplace(bounds));
                                  }) ||
            (search.bounds && frustum.may_see(*search.bounds)))
            return false;
    }
    if (search.bounds)
        merge_bounds(culled, *search.bounds);
    return true;
}

// Returns whether two instances of one draw have the same values of the parameters that its materials read.
bool have_same_material(const DrawItem& a, const DrawItem& b) {
    return std::ranges::all_of(a.draw->state->material_uniforms.code, [&](const ir::Instruction& read) {
        return read.op != ir::Op::input ||
               a.player->uniforms()[read.input.index] == b.player->uniforms()[read.input.index];
    });
}

} // namespace

bool DrawItem::is_lit() const { return draw->state->is_lit; }

// The planes are sums of rows of the view-projection matrix: Gribb and Hartmann 2001, "Fast extraction of
// viewing frustum planes from the world-view-projection matrix".
Frustum::Frustum(const View& view, double margin) {
    const glm::dmat4 to_clip = glm::dmat4(view.projection) * glm::dmat4(view.view);
    for (int side = 0; side < 4; ++side)
        for (int column = 0; column < 4; ++column)
            sides_[side][column] =
                to_clip[column][3] * (1 + margin) + to_clip[column][side / 2] * (side % 2 == 0 ? 1 : -1);
    const glm::dvec3 back(view.view[0][2], view.view[1][2], view.view[2][2]);
    const glm::dvec3 forward = -back / std::max(glm::length(back), 1e-30);
    forward_ = {forward.x, forward.y, forward.z};
}

bool Frustum::may_see(const BoundingBox& bounds) const {
    return std::ranges::none_of(sides_, [&](const std::array<double, 4>& side) {
        double max_distance = side[3];
        for (size_t axis = 0; axis < 3; ++axis)
            max_distance += side[axis] * (side[axis] > 0 ? bounds.high : bounds.low)[axis];
        return max_distance < 0;
    });
}

void DrawList::number_kinds(std::span<Player* const> players) {
    first_kinds_.clear();
    for (const Player* const player : players) {
        const Program* const program = &player->program();
        if (std::ranges::count(first_kinds_, program, &std::pair<const Program*, uint32_t>::first) == 0)
            first_kinds_.emplace_back(program, first_kinds_.size());
    }
    // The order of the groups shows in the picture, so it must not change as instances come and go.
    if (groups_by_renderer)
        std::ranges::sort(first_kinds_, {}, [](const auto& entry) {
            return std::tie(entry.first->path, entry.first->name, entry.second);
        });
    uint32_t kinds = 0;
    for (auto& [program, first] : first_kinds_) {
        first = kinds;
        for (const EmitterProgram& emitter : program->emitters)
            kinds += static_cast<uint32_t>(emitter.draws.size());
    }
}

void DrawList::add_draw(Player& player, size_t emitter, size_t index, uint32_t kind) {
    const Draw& draw = player.program().emitters[emitter].draws[index];
    const DrawState& state = *draw.state;
    const size_t before = found_.size();
    const Slicing slicing = player.slicing(emitter, index);
    workers_ = slicing.workers != nullptr ? slicing.workers : workers_;
    if (slicing.slice_size > 0 && !draw.is_light()) {
        for (size_t first = 0; first < slicing.particles; first += slicing.slice_size)
            found_.push_back(
                {&player,
                 &draw,
                 {std::min(slicing.slice_size, slicing.particles - first)},
                 DrawItem::Slice{static_cast<uint32_t>(emitter), static_cast<uint32_t>(index), first}});
    } else if (const DrawItem item{&player, &draw, player.prepare(emitter, index, forward_)};
               draw.is_light()) {
        item.vertices.gpu != nullptr ? gpu_lights_.push_back(item)
                                     : append_lights(item.vertices, state, lights_);
    } else if (item.vertices.count > 0) {
        found_.push_back(item);
    }

    const bool blends = state.blends || (state.blends_when_faded && player.opacity() < 1);
    const double nearness =
        blends && found_.size() > before ? -depth_of(draw, player.uniforms(emitter), forward_) : 0;
    for (size_t item = before; item < found_.size(); ++item) {
        particles_ += found_[item].vertices.count;
        if (state.solid_from)
            ranked_solid_.push_back({0, kind, 0, item});
        if (blends)
            ranked_blended_.push_back({state.order, kind, nearness, item});
    }
}

void DrawList::sort_items(bool has_several_players) {
    const auto by_kind = [](const Ranked& ranked) { return std::pair(ranked.kind, ranked.item); };
    std::ranges::sort(ranked_solid_, {}, by_kind);
    std::ranges::sort(ranked_blended_, {}, [&](const Ranked& r) {
        return std::tuple(r.order, groups_by_renderer ? r.kind : 0, r.nearness, r.item);
    });
    // Within a run of one commutative blend mode, the order cannot change the picture.
    const auto blend_of = [&](const Ranked& ranked) { return found_[ranked.item].draw->state->blend; };
    for (auto run = ranked_blended_.begin(); has_several_players && run != ranked_blended_.end();) {
        const Blend blend = blend_of(*run);
        const auto end = std::find_if(run + 1, ranked_blended_.end(), [&](const Ranked& ranked) {
            return depends_on_order(blend) || blend_of(ranked) != blend;
        });
        std::ranges::sort(run, end, {}, by_kind);
        run = end;
    }
    for (auto [ranked, items] :
         {std::pair(&ranked_solid_, &solid_), std::pair(&ranked_blended_, &blended_)}) {
        items->clear();
        for (const Ranked& one : *ranked)
            items->push_back(found_[one.item]);
    }
}

void DrawList::make(std::span<Player* const> players, const Frustum& frustum,
                    const std::vector<bool>& hidden) {
    forward_ = frustum.forward();
    workers_ = nullptr;
    particles_ = 0;
    found_.clear();
    ranked_solid_.clear();
    ranked_blended_.clear();
    lights_.clear();
    gpu_lights_.clear();
    seen_.clear();
    number_kinds(players);
    for (size_t index = 0; index < players.size(); ++index) {
        Player& player = *players[index];
        // An instance that has not changed since it was culled needs only one test.
        if (const BoundingBox* bounds = player.cached_bounds();
            bounds != nullptr && !frustum.may_see(*bounds))
            continue;
        const Program& program = player.program();
        uint32_t kind =
            std::ranges::find(first_kinds_, &program, &std::pair<const Program*, uint32_t>::first)->second;
        std::optional<BoundingBox> culled;
        bool is_all_culled = hidden.empty(), is_seen = false;
        for (size_t emitter = 0; emitter < program.emitters.size(); ++emitter) {
            const std::vector<Draw>& draws = program.emitters[emitter].draws;
            const bool is_shown = !draws.empty() && (emitter >= hidden.size() || !hidden[emitter]);
            const bool is_in_view = is_shown && !(culls && is_culled(player, emitter, frustum, culled));
            is_seen = is_seen || is_in_view;
            for (size_t draw = 0; draw < draws.size(); ++draw, ++kind) {
                if (is_in_view || (is_shown && draws[draw].is_light())) {
                    is_all_culled = false;
                    add_draw(player, emitter, draw, kind);
                }
            }
        }
        if (is_seen)
            seen_.push_back(index);
        if (is_all_culled && culled)
            player.cache_bounds(*culled);
    }
    sort_items(players.size() > 1);
}

cpu::ThreadPool& DrawList::workers() const {
    constexpr size_t min_shared_particles = 8192; // Waking a thread takes about as long as these do.
    static cpu::ThreadPool calling_thread(1);
    return particles_ >= min_shared_particles && workers_ != nullptr ? *workers_ : calling_thread;
}

std::span<const DrawItem> DrawList::first_call(std::span<const DrawItem> items) {
    constexpr size_t max_merged = size_t{1} << 20U; // Particles. A larger call gains nothing.
    const DrawState& state = *items[0].draw->state;
    // Ids are unique only within an instance.
    const bool cannot_merge = items[0].vertices.gpu != nullptr || state.links_particles();
    size_t merged = 1;
    for (size_t particles = items[0].vertices.count; !cannot_merge && merged < items.size(); ++merged) {
        particles += items[merged].vertices.count;
        if (items[merged].draw != items[0].draw || items[merged].vertices.gpu != nullptr ||
            particles > max_merged || !have_same_material(items[0], items[merged]))
            break;
    }
    return items.first(merged);
}

} // namespace mote
