#include "runtime/draw_list.hpp"

#include "compiler/appearance.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace mote {
namespace {

// In whole tenths of a millimetre, so that rounding cannot tell apart emitters that stand side by side.
double depth_of(const Appearance& appearance, std::span<const double> uniforms, const Point& view) {
    const Point anchor = ir::evaluate_on_host<3>(appearance.anchor, uniforms);
    const double depth = anchor[0] * view[0] + anchor[1] * view[1] + anchor[2] * view[2];
    return std::isfinite(depth) ? std::round(depth * 1e4) : 0;
}

bool is_out_of_sight(Player& player, size_t emitter, const Frustum& frustum) {
    if (!frustum.may_see(player.conservative_bounds(emitter)))
        return true;
    bool is_seen = false;
    return player.expand_bounds(emitter, [&](const BoundingBox& bounds) {
        return is_seen = frustum.may_see(bounds);
    }) && !is_seen;
}

} // namespace

// The planes are sums of the rows of the whole transform (Gribb and Hartmann 2001).
Frustum::Frustum(std::span<const float, 16> view, std::span<const float, 16> projection, double slack) {
    const auto to_clip = [&](size_t row, size_t column) {
        double sum = 0;
        for (size_t k = 0; k < 4; ++k)
            sum += double{projection[4 * k + row]} * view[4 * column + k];
        return sum;
    };
    for (size_t side = 0; side < 4; ++side)
        for (size_t column = 0; column < 4; ++column)
            sides_[side][column] =
                to_clip(3, column) * (1 + slack) + to_clip(side / 2, column) * (side % 2 == 0 ? 1 : -1);
    // A left-handed perspective looks along +Z.
    const double ahead = (projection[11] > 0 ? 1 : -1) /
                         std::max(std::hypot(double{view[2]}, double{view[6]}, double{view[10]}), 1e-30);
    forward_ = {view[2] * ahead, view[6] * ahead, view[10] * ahead};
}

bool Frustum::may_see(const BoundingBox& bounds) const {
    return std::ranges::none_of(sides_, [&](const std::array<double, 4>& side) {
        double inmost = side[3];
        for (size_t axis = 0; axis < 3; ++axis)
            inmost += side[axis] * (side[axis] > 0 ? bounds.high : bounds.low)[axis];
        return inmost < 0;
    });
}

void DrawList::make(std::span<Player* const> players, const Frustum& frustum,
                    const std::vector<bool>& hidden) {
    first_kinds_.clear();
    ranked_solid_.clear();
    ranked_blended_.clear();
    size_t kinds = 0, turn = 0;
    for (size_t index = 0; index < players.size(); ++index) {
        Player& player = *players[index];
        const Program& program = player.program();
        auto known = std::ranges::find(first_kinds_, &program, &std::pair<const Program*, size_t>::first);
        size_t kind =
            (known != first_kinds_.end() ? *known : first_kinds_.emplace_back(&program, kinds)).second;

        for (size_t emitter = 0; emitter < program.emitters.size(); ++emitter) {
            const std::vector<Draw>& draws = program.emitters[emitter].draws;
            const bool is_shown = !draws.empty() && (emitter >= hidden.size() || !hidden[emitter]) &&
                                  !is_out_of_sight(player, emitter, frustum);
            for (size_t draw = 0; is_shown && draw < draws.size(); ++draw) {
                const DrawItem item{&program, &draws[draw], player.prepare(emitter, draw, frustum.forward()),
                                    index};
                const Appearance& appearance = *draws[draw].appearance;
                if (item.instances.count > 0 && appearance.style.solid_from)
                    ranked_solid_.push_back({0, 0, kind + draw, turn++, item});
                if (item.instances.count > 0 && appearance.style.blends)
                    ranked_blended_.push_back({appearance.renderer->order,
                                               -depth_of(appearance, player.uniforms(), frustum.forward()),
                                               kind + draw, turn++, item});
            }
            kind += draws.size();
        }
        kinds = std::max(kinds, kind);
    }

    const auto by_kind = [](const Ranked& ranked) { return std::pair(ranked.kind, ranked.turn); };
    std::ranges::sort(ranked_solid_, {}, by_kind);
    std::ranges::sort(ranked_blended_, {},
                      [](const Ranked& r) { return std::tuple(r.order, r.nearness, r.turn); });
    for (auto run = ranked_blended_.begin(); players.size() > 1 && run != ranked_blended_.end();) {
        const Renderer& first = *run->item.draw->appearance->renderer;
        const auto end = std::find_if(run + 1, ranked_blended_.end(), [&](const Ranked& ranked) {
            return first.covers_in_order() || ranked.item.draw->appearance->renderer->blend != first.blend;
        });
        std::ranges::sort(run, end, {}, by_kind);
        run = end;
    }
    for (auto [ranked, items] :
         {std::pair(&ranked_solid_, &solid_), std::pair(&ranked_blended_, &blended_)}) {
        items->clear();
        for (const Ranked& one : *ranked)
            items->push_back(one.item);
    }
}

std::span<const DrawItem> DrawList::first_call(std::span<const DrawItem> items) {
    constexpr size_t most_joined = size_t{1} << 20U; // Particles. A larger call gains nothing.
    const Style& style = items[0].draw->appearance->style;
    // A surface finds its neighbours by id, and a distortion must see what was drawn just before it.
    const bool stands_alone =
        items[0].instances.device != nullptr || !style.may_be_sorted || style.reads_color;
    size_t joined = 1;
    for (size_t particles = items[0].instances.count; !stands_alone && joined < items.size(); ++joined) {
        particles += items[joined].instances.count;
        if (items[joined].draw != items[0].draw || items[joined].instances.device != nullptr ||
            particles > most_joined)
            break;
    }
    return items.first(joined);
}

} // namespace mote
