#include "compiler/tracing/draws.hpp"

#include "compiler/tracing/trail_history.hpp"

#include "modules/renderers/draw_builder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>

namespace mote {
namespace {

// Assigns the components of a draw's vertex attributes to constants and streams. Equal values share a stream.
class StreamPacker {
public:
    StreamPacker(const EmitterContext& context, DrawState& state, std::vector<ir::Ref>& streams)
        : context_(context), state_(state), streams_(streams) {}

    void add(const DrawBuilder::TracedAttribute& traced) {
        // Packing halves the size of colours. Those that are interpolated between points stay exact.
        const bool packs =
            traced.attribute == VertexAttribute::color && state_.points == 1 && !state_.links_particles();
        std::vector<ComponentSource> sources(traced.components.size());
        std::vector<size_t> to_pack;
        for (size_t i = 0; i < sources.size(); ++i) {
            const std::vector<ir::Ref>& values = traced.components[i];
            assert(values.size() == state_.points);
            if (!info(traced.attribute).is_integer && ir::graph().is_constant(values[0]) &&
                std::ranges::equal(values, std::vector(values.size(), values[0]))) {
                sources[i] = {Kind::constant, static_cast<uint32_t>(state_.constants.size())};
                state_.constants.push_back(static_cast<float>(ir::graph()[values[0]].value));
            } else if (packs) {
                to_pack.push_back(i);
            } else {
                sources[i] = {Kind::stream, streams_of(values)};
            }
        }
        for (size_t i = 0; i < to_pack.size(); i += 2) {
            const ir::Ref low = traced.components[to_pack[i]][0];
            if (i + 1 == to_pack.size()) {
                sources[to_pack[i]] = {Kind::stream, stream_of(low)};
                break;
            }
            const ir::Ref high = traced.components[to_pack[i + 1]][0];
            const uint32_t stream =
                stream_of(ir::record(ir::Op::pack_channels, {packable(low), packable(high)}).ref);
            sources[to_pack[i]] = {Kind::low_half, stream};
            sources[to_pack[i + 1]] = {Kind::high_half, stream};
        }
        state_.attributes.push_back({traced.attribute, std::move(sources)});
    }

    uint32_t stream_of(ir::Ref value) { return streams_of({value}); }

private:
    using Kind = ComponentSource::Kind;

    // Returns the first of the consecutive streams that hold the values, and adds them if there are none.
    uint32_t streams_of(const std::vector<ir::Ref>& values) {
        const auto found = std::search(streams_.begin(), streams_.end(), values.begin(), values.end());
        const auto first = static_cast<uint32_t>(found - streams_.begin());
        if (found == streams_.end())
            streams_.insert(streams_.end(), values.begin(), values.end());
        return first;
    }

    // Clamps a colour channel to what half a word holds, unless its bounds show that it fits. A channel that
    // is negative only by rounding is packed as its magnitude.
    ir::Ref packable(ir::Ref value) const {
        constexpr double max_channel = 60'000;
        Float channel = ir::Recorded{value};
        const ir::Interval range = context_.bounds(channel, EmitterContext::Case::lifelong);
        channel = range.low >= 0 ? channel : max(channel, 0);
        return (range.high <= max_channel ? channel : min(channel, max_channel)).ref;
    }

    const EmitterContext& context_;
    DrawState& state_;
    std::vector<ir::Ref>& streams_;
};

Draw::Order sort_order(const Renderer& renderer, const DrawState& state) {
    using Order = Draw::Order;
    const bool needs_sorting = state.blends && depends_on_order(state.blend) && !renderer.alpha_test;
    if (state.links_particles() || !renderer.sort.value_or(needs_sorting || renderer.has("sort_by")))
        return Order::unsorted;
    return renderer.sort_by == SortBy::depth ? Order::far_first
           : renderer.sort_by == SortBy::age ? Order::old_first
                                             : Order::young_first;
}

// Traces the centre of the emitter's copies, plus the part of `offset` that all particles share. This point
// depends on no particle, so it needs no read-back, and two emitters keep their order as particles come and
// go.
ir::Kernel trace_sort_point(const EmitterContext& context, const DrawBuilder& builder, Float lag) {
    constexpr int max_samples = 8;
    const int copies = context.emitter.copies, samples = std::min(copies, max_samples);
    Vec3 offset = builder.scope.eval(context.emitter.offset);
    for (size_t axis = 0; axis < 3; ++axis)
        offset[axis] = ir::graph()[offset[axis].ref].varying ? Float(0) : offset[axis];

    Vec3 sum;
    for (int i = 0; i < samples; ++i) {
        const int copy = (2 * i + 1) * copies / (2 * samples);
        sum += context.emitter_pose(lag, copy).origin + context.authoring_axes(lag, copy)(offset);
    }
    const Vec3 point = context.render_position(sum / samples);
    return make_kernel(ir::graph(), std::array{point.x.ref, point.y.ref, point.z.ref});
}

} // namespace

std::vector<TracedDraw> trace_draws(const EmitterContext& context, const Lifecycle& life,
                                    const RenderData& render_data, AttributeLayout& layout,
                                    AssetLibrary& assets) {
    const FrameSample& frame_sample = life.frame_sample;
    const RenderData shown = to_render_space(context, render_data);
    std::vector<TracedDraw> draws;
    for (const Module<Renderer>& renderer : context.emitter.render) {
        DrawBuilder builder{
            .diagnostics = context.diagnostics,
            .assets = assets,
            .shape = *context.emitter.shape,
            .has_bursts = !context.emitter.bursts.empty(),
            .scope = context.particle_scope(frame_sample.constants, frame_sample.body, frame_sample.age,
                                            frame_sample.lag),
            .id = frame_sample.constants.id,
            .visible = render_data.visible,
            .position = shown.position,
            .velocity = shown.velocity,
            .space = context.authoring_axes(frame_sample.lag, frame_sample.constants.copy),
            .size = {select(render_data.visible, shown.size[0], 0),
                     select(render_data.visible, shown.size[1], 0)},
            .color = render_data.color,
            .rotation = render_data.rotation,
            .path =
                [&](double seconds, int segments) {
                    std::vector<Waypoint> path =
                        trace_trail_history(context, life, render_data, layout,
                                            fmt::format("trail{}", draws.size()), seconds, segments);
                    for (Waypoint& waypoint : path)
                        waypoint.position = context.render_position(waypoint.position);
                    return path;
                },
            .lower_bound =
                [&](Float value) { return context.bounds(value, EmitterContext::Case::lifelong).low; }};
        DrawState& state = builder.state;
        state.blend = renderer->blend;
        state.order = renderer->order;
        // An opaque renderer cuts out the texels that are less than half opaque.
        state.solid_from = renderer->blend == Blend::opaque ? 0.5 : renderer->alpha_test;
        state.blends = renderer->blend != Blend::opaque;
        renderer->build(builder);

        TracedDraw& traced = draws.emplace_back(TracedDraw{.reach = builder.reach});
        Draw& draw = traced.draw;
        draw.renderer = renderer;
        draw.sort_point = trace_sort_point(context, builder, frame_sample.lag);
        StreamPacker packer(context, state, traced.outputs);
        for (const DrawBuilder::TracedAttribute& attribute : builder.attributes)
            packer.add(attribute);
        assert(state.find(VertexAttribute::position) != nullptr);
        assert(state.links_particles() == (state.find(VertexAttribute::links) != nullptr));
        draw.vertex_streams = traced.outputs.size();
        draw.order = sort_order(*renderer, state);
        for (size_t axis = 0; draw.is_sorted() && axis < 3; ++axis)
            draw.sort_streams[axis] = packer.stream_of(
                (draw.order == Draw::Order::far_first ? shown.position[axis] : frame_sample.age).ref);
        draw.state = std::make_shared<const DrawState>(std::move(state));
    }
    return draws;
}

} // namespace mote
