#include "compiler/tracing/draws.hpp"

#include "compiler/tracing/material_stages.hpp"
#include "compiler/tracing/parents.hpp"
#include "compiler/tracing/trail_history.hpp"
#include "format/text.hpp"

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
            std::vector<ir::Ref> values = traced.components[i];
            assert(values.size() <= state_.points);
            if (!std::ranges::equal(values, std::vector(values.size(), values[0]))) {
                values.resize(state_.points, ir::Ref{values.back()});
                sources[i] = {Kind::points, streams_of(values)};
            } else if (state_.max_lights > 0) {
                sources[i] = {Kind::stream, static_cast<uint32_t>(streams_.size())};
                streams_.push_back(values[0]);
            } else if (!info(traced.attribute).is_integer && ir::graph().is_constant(values[0])) {
                sources[i] = {Kind::constant, static_cast<uint32_t>(state_.constants.size())};
                state_.constants.push_back(static_cast<float>(ir::graph()[values[0]].value));
            } else if (packs) {
                to_pack.push_back(i);
            } else {
                sources[i] = {Kind::stream, stream_of(values[0])};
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
    if (state.max_lights > 0)
        return Order::bright_first;
    const bool needs_sorting = state.blends && depends_on_order(state.blend) && !renderer.alpha_test;
    if (state.links_particles() || state.primitive == Primitive::ribbon ||
        !renderer.sort.value_or(needs_sorting || renderer.has("sort_by")))
        return Order::unsorted;
    return renderer.sort_by == SortBy::depth ? Order::far_first
           : renderer.sort_by == SortBy::age ? Order::old_first
                                             : Order::young_first;
}

StripPlace strip_inputs() {
    const auto input = [](ir::Type type, StripInput which) {
        return ir::Recorded{ir::graph().input(type, {ir::Bank::strip, static_cast<uint32_t>(which)})};
    };
    return {input(ir::Type::real, StripInput::along), input(ir::Type::real, StripInput::distance),
            input(ir::Type::word, StripInput::to_younger), input(ir::Type::word, StripInput::to_older)};
}

// Returns a scope for a renderer's materials. On a strip, `along` varies within one particle's geometry.
Scope material_scope(const DrawBuilder& builder, const Renderer& renderer) {
    Scope scope = builder.scope;
    if (renderer.is_strip())
        scope.define("along",
                     Float(ir::Recorded{ir::graph().input(
                         ir::Type::real, {ir::Bank::pixel, static_cast<uint32_t>(PixelInput::along)})}));
    return scope;
}

// Decides in which passes the draw happens, after its module has.
void choose_passes(const Renderer& renderer, const std::optional<PixelMaterial::Traced>& pixel,
                   DrawState& state) {
    if (pixel && pixel->changes_alpha && renderer.blend != Blend::opaque)
        state.blends = true;
    // What reads the solid surfaces behind it must come after all of them.
    const bool is_cut_out = renderer.blend == Blend::opaque || renderer.alpha_test;
    if (!renderer.depth_test || (state.material && state.reads_depth && !is_cut_out)) {
        state.solid_from.reset();
        state.blends = true;
    }
}

// Returns the factors by which the instance's tint multiplies a draw's colour.
std::array<Float, 4> traced_tint(const EmitterContext& context, const DrawState& state) {
    return context.program.purpose == Purpose::embedding ? tint_factors(state)
                                                         : std::array<Float, 4>{1, 1, 1, 1};
}

void tint_colors(const std::array<Float, 4>& factors, DrawBuilder& builder) {
    for (DrawBuilder::TracedAttribute& traced : builder.attributes)
        for (size_t channel = 0; traced.attribute == VertexAttribute::color && channel < 4; ++channel)
            for (ir::Ref& value : traced.components[channel])
                value = (Float(ir::Recorded{value}) * factors[channel]).ref;
}

void add_vertex_stage(const EmitterContext& context, const Renderer& renderer, DrawBuilder& builder,
                      MaterialSplitter& splitter) {
    const Vec3 offset = renderer.vertex.value().trace(builder.scope);
    const double farthest =
        std::sqrt(context.bounds(dot(offset, offset), EmitterContext::Case::lifelong).high);
    builder.state.has_bounded_reach = farthest < 1e4;
    builder.reach += builder.unit * (builder.state.has_bounded_reach ? farthest : 0);
    const Vec3 scaled = offset * builder.unit;
    splitter.add_vertex_stage(std::array{scaled.x.ref, scaled.y.ref, scaled.z.ref});
}

void add_pixel_stage(const PixelMaterial& material, const PixelMaterial::Traced& traced,
                     const std::array<Float, 4>& tint, DrawBuilder& builder, MaterialSplitter& splitter) {
    std::vector<ir::Ref> outputs;
    for (size_t channel = 0; channel < 4; ++channel)
        outputs.push_back((traced.color[channel] * tint[channel]).ref);
    if (material.distortion) {
        for (const Float part : traced.distortion)
            outputs.push_back((part * builder.unit * tint[3]).ref);
        builder.state.reads_color = builder.state.reads_depth = true;
    }
    splitter.add_pixel_stage(outputs, material.location);
}

TracedDraw trace_draw(const EmitterContext& context, const Module<Renderer>& renderer, DrawBuilder builder,
                      const FrameSample& frame_sample) {
    DrawState& state = builder.state;
    state.blend = renderer->blend;
    state.cull = renderer->cull;
    state.tests_depth = renderer->depth_test;
    state.order = renderer->order;
    // An opaque renderer cuts out the texels that are less than half opaque.
    state.solid_from = renderer->blend == Blend::opaque ? 0.5 : renderer->alpha_test;
    state.blends = renderer->blend != Blend::opaque;
    std::optional<PixelMaterial::Traced> pixel;
    if (renderer->pixel) {
        pixel = renderer->pixel->trace(material_scope(builder, *renderer), renderer->blend == Blend::opaque);
        builder.moves_texture = pixel->moves_texture;
        state.moves_texture = pixel->moves_texture[0] || pixel->moves_texture[1];
    }
    renderer->build(builder);
    if (state.cull != Cull::none)
        builder.add<VertexAttribute::handedness>(builder.handedness);

    // A material's result is tinted instead of its input, which it may ignore or use as a threshold.
    const std::array<Float, 4> tint = traced_tint(context, state);
    if (!pixel)
        tint_colors(tint, builder);

    TracedDraw traced;
    StreamPacker packer(context, state, traced.outputs);
    for (const DrawBuilder::TracedAttribute& attribute : builder.attributes)
        packer.add(attribute);
    assert(state.find(VertexAttribute::position) != nullptr);
    assert(state.links_particles() == (state.find(VertexAttribute::links) != nullptr));
    MaterialSplitter splitter(context, state, [&](ir::Ref value) { return packer.stream_of(value); });
    if (renderer->vertex)
        add_vertex_stage(context, *renderer, builder, splitter);
    if (pixel)
        add_pixel_stage(renderer->pixel.value(), *pixel, tint, builder, splitter);
    choose_passes(*renderer, pixel, state);
    state.blends_when_faded = state.blend != Blend::opaque && state.max_lights == 0;

    Draw& draw = traced.draw;
    draw.renderer = renderer;
    draw.sort_point = trace_sort_point(context, frame_sample);
    draw.vertex_streams = traced.outputs.size();
    draw.order = sort_order(*renderer, state);
    for (size_t axis = 0; draw.is_sorted() && axis < 3; ++axis)
        draw.sort_streams[axis] =
            draw.is_light()
                ? state.find(VertexAttribute::color)->components[axis].index
                : packer.stream_of(
                      (draw.order == Draw::Order::far_first ? builder.position[axis] : frame_sample.age).ref);
    draw.state = std::make_shared<const DrawState>(std::move(state));
    traced.reach = builder.reach;
    return traced;
}

} // namespace

std::array<Float, 4> tint_factors(const DrawState& state) {
    const Vec3 color = uniform_vector(Uniform::tint);
    const Float alpha = uniform_vector(Uniform::tint, 1).x;
    const bool is_light = state.max_lights > 0;
    const Vec3 scaled = is_light || state.blend == Blend::premultiplied ? color * alpha : color;
    return {scaled.x, scaled.y, scaled.z, is_light || state.blend == Blend::opaque ? Float(1) : alpha};
}

// Traces the centre of the emitter's copies, plus the part of `offset` that all particles share. This point
// depends on no particle, so it needs no read-back, and two emitters keep their order as particles come and
// go.
ir::Kernel trace_sort_point(const EmitterContext& context, const FrameSample& frame_sample) {
    if (context.parent_layout != nullptr)
        return context.parent_layout->sort_point;
    constexpr int max_samples = 8;
    const int copies = context.emitter.copies, samples = std::min(copies, max_samples);
    const Float lag = frame_sample.lag;
    Vec3 offset = context.particle_scope(frame_sample.constants, frame_sample.body, frame_sample.age, lag)
                      .eval(context.emitter.offset);
    for (size_t axis = 0; axis < 3; ++axis)
        offset[axis] = ir::graph()[offset[axis].ref].varying ? Float(0) : offset[axis];

    Vec3 sum;
    for (int i = 0; i < samples; ++i) {
        const int copy = (2 * i + 1) * copies / (2 * samples);
        sum += context.emitter_pose(lag, Float(copy)).origin + context.authoring_axes(lag, copy)(offset);
    }
    const Vec3 point = context.render_position(sum / samples);
    return make_kernel(ir::graph(), std::array{point.x.ref, point.y.ref, point.z.ref});
}

std::vector<TracedDraw> trace_draws(const EmitterContext& context, const Lifecycle& life,
                                    const RenderData& render_data, AttributeLayout& layout) {
    const FrameSample& frame_sample = life.frame_sample;
    const ParticleConstants& particle = frame_sample.constants;
    const RenderData shown = to_render_space(context, render_data);
    std::vector<TracedDraw> draws;
    const DrawBuilder builder{
        .diagnostics = context.diagnostics,
        .assets = context.assets,
        .shape = *context.emitter.shape,
        .has_bursts = !context.emitter.bursts.empty(),
        .scope = context.particle_scope(particle, frame_sample.body, frame_sample.age, frame_sample.lag),
        .id = particle.id,
        .visible = render_data.visible,
        .position = shown.position,
        .velocity = shown.velocity,
        .space = particle.parent ? context.authoring_axes(frame_sample.lag, particle)
                                 : context.authoring_axes(frame_sample.lag, particle.copy),
        .pose = trace_pose(context, frame_sample),
        .unit = particle.space.unit(),
        .size = shown.size,
        .color = render_data.color,
        .rotation = render_data.rotation,
        .strip = strip_inputs(),
        .path =
            [&](double seconds, int segments, bool lingers) {
                TrailPath path =
                    trace_trail_history(context, life, render_data, layout,
                                        fmt::format("trail{}", draws.size()), seconds, segments, lingers);
                for (Waypoint* waypoint : {&path.head, &path.rest})
                    waypoint->position = context.render_position(waypoint->position);
                return path;
            },
        .lower_bound =
            [&](Float value) { return context.bounds(value, EmitterContext::Case::lifelong).low; }};
    for (const Module<Renderer>& renderer : context.emitter.render) {
        TracedDraw traced = trace_draw(context, renderer, builder, frame_sample);
        if (traced.draw.state->primitive == Primitive::ribbon) {
            const Word strip = select(render_data.visible, particle.emitter_copy().key() & 0x7FFFFFFFU,
                                      Word(Draw::no_strip));
            traced.strip_outputs = {render_data.position.x.ref, render_data.position.y.ref,
                                    render_data.position.z.ref, strip.ref};
        }
        draws.push_back(std::move(traced));
    }
    if (context.emitter.linger_seconds() > 0 && !life.interactions.traced.empty())
        for (const Module<Renderer>& renderer : context.emitter.render)
            if (renderer->linger_seconds() > 0)
                context.diagnostics.report(
                    Code::conflicting_keys, renderer->location_of("linger"),
                    "a lingering particle would still act on the others through the force " +
                        in_quotes(life.interactions.traced.front().interaction.force),
                    R"(Remove "linger", or draw a "ribbon" in an emitter that has this one as its "parent".)");
    return draws;
}

} // namespace mote
