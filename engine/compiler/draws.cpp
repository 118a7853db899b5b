#include "compiler/draws.hpp"

#include "compiler/appearance.hpp"

namespace mote {
namespace {

std::vector<ir::Ref> instance_outputs(const Look& look) {
    std::vector<ir::Ref> outputs;
    for (const Float value :
         {look.position.x, look.position.y, look.position.z, look.rotation, look.color[0], look.color[1],
          look.color[2], look.color[3], select(look.visible, look.size[0], 0),
          select(look.visible, look.size[1], 0), Float(0), Float(0)})
        outputs.push_back(value.ref);
    return outputs;
}

Word back_to_front_key(const Look& look) {
    const Float depth =
        dot(look.position, {uniform(Uniform::view_x), uniform(Uniform::view_y), uniform(Uniform::view_z)});
    // A float's bits rise with its magnitude. Both zeros get one key, so a flat effect keeps its birth order.
    const Word magnitude = real_bits(abs(depth));
    return select(depth < 0, 0x80000000U + magnitude, 0x80000000U - magnitude);
}

} // namespace

std::vector<TracedDraw> trace_draws(const EmitterContext& context, const Life& /*life*/, const Look& look,
                                    Layout& /*layout*/, AssetLibrary& assets) {
    std::vector<TracedDraw> draws;
    for (const Module<Renderer>& renderer : context.emitter.render) {
        const auto texture = assets.texture(renderer->texture, renderer->place_of("texture"),
                                            renderer->blend == Blend::premultiplied);
        std::vector<ir::Ref> outputs = instance_outputs(look);
        const Draw draw{std::make_shared<const Appearance>(Appearance{renderer, texture}),
                        outputs.size(),
                        renderer->is_sorted(),
                        {}};
        if (draw.sorted)
            outputs.push_back(back_to_front_key(look).ref);
        draws.push_back({draw, outputs});
    }
    return draws;
}

} // namespace mote
