#include "modules/renderers/solid.hpp"

namespace mote {

void SolidRenderer::check(Diagnostics& diagnostics) const {
    Renderer::check(diagnostics);
    if (has("texture") && material.texture)
        diagnostics.report(Code::conflicting_keys, location_of("texture"),
                           "the material has a texture already", "Keep one of the two.");
    for (const char* key : {"emission", "shine", "reflection", "refraction"})
        if (!lit && material.has(key))
            diagnostics.report(Code::no_effect, material.location_of(key),
                               "this has no effect on an unlit surface",
                               R"(Remove it, or remove "lit": false.)");
}

void SolidRenderer::add_material_and_color(DrawBuilder& draw) const {
    DrawState& state = draw.state;
    const Texture& own = draw.scope.resolve(texture);
    std::shared_ptr<const Image> image;
    if (material.texture)
        image = draw.assets.texture(*material.texture, material.location_of("texture"), false);
    else if (has("texture"))
        image = own.load(draw.assets, Texture::Alpha::multiply);
    const UvRanges uv_ranges = state.mesh
                                   ? state.mesh->uv_ranges
                                   : UvRanges{{{.is_periodic = state.primitive == Primitive::sphere}, {}}};
    LoadedMaterial loaded = apply_material(material, image, state.mesh.get(), uv_ranges);
    for (MeshPart& part : loaded.parts)
        part.sampler = draw.sampler_for(own, part.sampler);
    state.material = std::make_shared<const LoadedMaterial>(std::move(loaded));
    state.is_lit = lit;

    const std::array<Float, 4> tint = draw.color_for(*this, draw.scope);
    if (depends_on_order(blend)) {
        state.solid_from = alpha_test.value_or(1);
        state.blends = draw.lower_bound(tint[3]) < 1 ||
                       std::ranges::any_of(state.material->parts, [](const MeshPart& part) {
                           return part.texture && !is_opaque(*part.texture);
                       });
    }
    draw.add<VertexAttribute::color>(tint);
}

} // namespace mote
