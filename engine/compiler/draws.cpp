#include "compiler/draws.hpp"

#include "compiler/appearance.hpp"
#include "compiler/tracing/trail_history.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace mote {
namespace {

// Puts a record's values into planes.
class Packer {
public:
    Packer(const EmitterContext& context, TracedDraw& traced)
        : context_(context), draw_(traced.draw), planes_(traced.outputs) {}

    void pack(const DrawBuilder& sketch) {
        const std::vector<const char*>& names = sketch.style.inputs;
        for (size_t word = 0; word < sketch.record.size(); ++word) {
            const ir::Ref value = sketch.record[word];
            if (names
                    .empty()) { // A shader that reads words by number finds each in the plane of that number.
                planes_.push_back(value);
                draw_.words.push_back({Kind::plane, static_cast<uint32_t>(word)});
            } else if (ir::graph().is_constant(value)) {
                draw_.words.push_back({Kind::constant, static_cast<uint32_t>(draw_.constants.size())});
                draw_.constants.push_back(static_cast<float>(ir::graph()[value].value));
            } else if (names[word / 4] == std::string_view("color")) {
                add_level(value);
            } else {
                draw_.words.push_back({Kind::plane, plane_of(value)});
            }
        }
        for (const Level& level : unpaired_)
            draw_.words[level.word] = {Kind::plane, plane_of(level.value)};
        draw_.drawn_planes = planes_.size();
    }

    void sort_by(SortBy by, Vec3 position, Float age) {
        using Order = Draw::Order;
        draw_.order = by == SortBy::depth ? Order::far_first
                      : by == SortBy::age ? Order::old_first
                                          : Order::young_first;
        for (size_t axis = 0; axis < 3; ++axis)
            draw_.sort_planes[axis] = plane_of((by == SortBy::depth ? position[axis] : age).ref);
    }

private:
    using Kind = RecordWord::Kind;

    uint32_t plane_of(ir::Ref value) {
        const auto plane =
            static_cast<uint32_t>(std::find(planes_.begin(), planes_.end(), value) - planes_.begin());
        if (plane == planes_.size())
            planes_.push_back(value);
        return plane;
    }

    // A level that is below 0 only by rounding is packed as its magnitude.
    ir::Ref in_range(ir::Ref value) const {
        constexpr double brightest = 60'000;
        Float level = ir::Recorded{value};
        const ir::Interval range = context_.bounds(level, EmitterContext::Case::lifelong);
        level = range.low >= 0 ? level : max(level, 0);
        return (range.high <= brightest ? level : min(level, brightest)).ref;
    }

    void add_level(ir::Ref value) {
        draw_.words.emplace_back();
        if (unpaired_.empty())
            return unpaired_.push_back({draw_.words.size() - 1, value});
        const uint32_t plane =
            plane_of(ir::record(ir::Op::pack_channels, {in_range(unpaired_[0].value), in_range(value)}).ref);
        draw_.words[unpaired_[0].word] = {Kind::low_level, plane};
        draw_.words.back() = {Kind::high_level, plane};
        unpaired_.clear();
    }

    const EmitterContext& context_;
    Draw& draw_;
    std::vector<ir::Ref>& planes_;
    struct Level {
        size_t word;
        ir::Ref value;
    };
    std::vector<Level> unpaired_; // One at most.
};

bool is_sorted(const Renderer& renderer, const Style& style) {
    const bool needs_it = style.blends && renderer.covers_in_order() && !renderer.alpha_test;
    return style.may_be_sorted && renderer.sort.value_or(needs_it || renderer.has("sort_by"));
}

// The middle of the emitter's copies, moved by as much of `offset` as all particles share. It depends on no
// particle, so it needs no read-back, and two emitters do not swap places as their particles come and go.
ir::Kernel trace_anchor(const EmitterContext& context, const DrawBuilder& sketch, Float lag) {
    constexpr int most_copies_asked = 8;
    const int copies = context.emitter.copies, asked = std::min(copies, most_copies_asked);
    Vec3 offset = sketch.scope.eval(context.emitter.offset);
    for (size_t axis = 0; axis < 3; ++axis)
        offset[axis] = ir::graph()[offset[axis].ref].varying ? Float(0) : offset[axis];

    Vec3 sum;
    for (int i = 0; i < asked; ++i) {
        const int copy = (2 * i + 1) * copies / (2 * asked);
        sum += context.emitter_pose(lag, copy).origin + context.authoring_axes(lag, copy)(offset);
    }
    const Vec3 anchor = context.render_position(sum / asked);
    return make_kernel(ir::graph(), std::array{anchor.x.ref, anchor.y.ref, anchor.z.ref});
}

} // namespace

std::vector<TracedDraw> trace_draws(const EmitterContext& context, const Lifecycle& life,
                                    const RenderData& look, AttributeLayout& layout, AssetLibrary& assets) {
    const FrameSample& frame_sample = life.frame_sample;
    const RenderData shown = to_render_space(context, look);
    std::vector<TracedDraw> draws;
    for (const Module<Renderer>& renderer : context.emitter.render) {
        DrawBuilder sketch{
            .diagnostics = context.diagnostics,
            .assets = assets,
            .shape = *context.emitter.shape,
            .has_bursts = !context.emitter.bursts.empty(),
            .scope = context.particle_scope(frame_sample.constants, frame_sample.body, frame_sample.age,
                                            frame_sample.lag),
            .id = frame_sample.constants.id,
            .visible = look.visible,
            .position = shown.position,
            .velocity = shown.velocity,
            .space = context.authoring_axes(frame_sample.lag, frame_sample.constants.copy),
            .size = {select(look.visible, shown.size[0], 0), select(look.visible, shown.size[1], 0)},
            .color = look.color,
            .rotation = look.rotation,
            .path =
                [&](double seconds, int segments) {
                    std::vector<Waypoint> path = trace_trail_history(
                        context, life, look, layout, fmt::format("trail{}", draws.size()), seconds, segments);
                    for (Waypoint& waypoint : path)
                        waypoint.position = context.render_position(waypoint.position);
                    return path;
                },
            .lowest = [&](Float value) { return context.bounds(value, EmitterContext::Case::lifelong).low; }};
        // An opaque texture is cut out where it is less than half there.
        sketch.style.solid_from = renderer->blend == Blend::opaque ? 0.5 : renderer->alpha_test;
        sketch.style.blends = renderer->blend != Blend::opaque;
        renderer->sketch(sketch);

        TracedDraw& traced = draws.emplace_back(TracedDraw{.reach = sketch.reach});
        traced.draw.appearance = std::make_shared<const Appearance>(
            Appearance{renderer, sketch.style, trace_anchor(context, sketch, frame_sample.lag)});
        Packer packer(context, traced);
        packer.pack(sketch);
        if (is_sorted(*renderer, sketch.style))
            packer.sort_by(renderer->sort_by, shown.position, frame_sample.age);
    }

    return draws;
}

} // namespace mote
