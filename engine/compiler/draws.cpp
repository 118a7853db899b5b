#include "compiler/draws.hpp"

#include "compiler/appearance.hpp"
#include "compiler/path_history.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace mote {
namespace {

// A word that falls as the value rises.
Word falling_key(Float value) {
    // A float's bits rise with its magnitude. Both zeros get one key, so a flat effect keeps its birth order.
    const Word magnitude = real_bits(abs(value));
    return select(value < 0, 0x80000000U + magnitude, 0x80000000U - magnitude);
}

Word sort_key(SortBy by, const Look& look, const Glimpse& glimpse) {
    if (by != SortBy::depth)
        return falling_key(by == SortBy::age ? glimpse.age : -glimpse.age);
    return falling_key(
        dot(look.position, {uniform(Uniform::view_x), uniform(Uniform::view_y), uniform(Uniform::view_z)}));
}

bool is_sorted(const Renderer& renderer, const Style& style) {
    const bool needs_it = style.blends && renderer.covers_in_order() && !renderer.alpha_test;
    return style.may_be_sorted && renderer.sort.value_or(needs_it || renderer.has("sort_by"));
}

// The middle of the emitter's copies, moved by as much of `offset` as all particles share. It depends on no
// particle, so it needs no read-back, and two emitters do not swap places as their particles come and go.
ir::Kernel trace_anchor(const EmitterContext& context, const Sketch& sketch, Float lag) {
    constexpr int most_copies_asked = 8;
    const int copies = context.emitter.copies, asked = std::min(copies, most_copies_asked);
    Vec3 offset = sketch.scope.eval(context.emitter.offset);
    for (size_t axis = 0; axis < 3; ++axis)
        offset[axis] = ir::graph()[offset[axis].ref].varying ? Float(0) : offset[axis];

    Vec3 sum;
    for (int i = 0; i < asked; ++i) {
        const int copy = (2 * i + 1) * copies / (2 * asked);
        sum += context.emitter_pose(lag, copy).origin + context.written_axes(lag, copy)(offset);
    }
    const Vec3 anchor = sum / asked;
    return make_kernel(ir::graph(), std::array{anchor.x.ref, anchor.y.ref, anchor.z.ref});
}

} // namespace

std::vector<TracedDraw> trace_draws(const EmitterContext& context, const Life& life, const Look& look,
                                    Layout& layout, AssetLibrary& assets) {
    const Glimpse& glimpse = life.glimpse;
    std::vector<TracedDraw> draws;
    for (const Module<Renderer>& renderer : context.emitter.render) {
        Sketch sketch{
            .diagnostics = context.diagnostics,
            .assets = assets,
            .shape = *context.emitter.shape,
            .has_bursts = !context.emitter.bursts.empty(),
            .scope = context.particle_scope(glimpse.identity, glimpse.body, glimpse.age, glimpse.lag),
            .id = glimpse.identity.id,
            .visible = look.visible,
            .position = look.position,
            .velocity = look.velocity,
            .space = context.written_axes(glimpse.lag, glimpse.identity.copy),
            .size = {select(look.visible, look.size[0], 0), select(look.visible, look.size[1], 0)},
            .color = look.color,
            .rotation = look.rotation,
            .path =
                [&](double seconds, int segments) {
                    return trace_path(context, life, look, layout, fmt::format("trail{}", draws.size()),
                                      seconds, segments);
                },
            .lowest = [&](Float value) { return context.bounds(value, EmitterContext::Case::lifelong).low; }};
        // An opaque texture is cut out where it is less than half there.
        sketch.style.solid_from = renderer->blend == Blend::opaque ? 0.5 : renderer->alpha_test;
        sketch.style.blends = renderer->blend != Blend::opaque;
        renderer->sketch(sketch);

        const Draw draw{std::make_shared<const Appearance>(
                            Appearance{renderer, sketch.style, trace_anchor(context, sketch, glimpse.lag)}),
                        sketch.record.size(),
                        is_sorted(*renderer, sketch.style),
                        {}};
        if (draw.sorted)
            sketch.record.push_back(sort_key(renderer->sort_by, look, glimpse).ref);
        draws.push_back({draw, sketch.record});
    }
    return draws;
}

} // namespace mote
