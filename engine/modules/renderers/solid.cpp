#include "modules/renderers/solid.hpp"

namespace mote {
namespace {

bool is_opaque(const std::shared_ptr<const Image>& image) {
    constexpr uint16_t half_one = 0x3C00;
    for (size_t alpha = 3; image && alpha < image->texels.size(); alpha += 4)
        if (image->texels[alpha] < half_one)
            return false;
    return true;
}

} // namespace

void SolidRenderer::check(Diagnostics& diagnostics) const {
    Renderer::check(diagnostics);
    if (has("texture") && material.texture)
        diagnostics.report(Code::conflicting_keys, location_of("texture"),
                           "the material has a texture already", "Keep one of the two.");
}

void SolidRenderer::add_material_and_color(DrawBuilder& draw) const {
    DrawState& state = draw.state;
    std::shared_ptr<const Image> image;
    if (material.texture)
        image = draw.assets.texture(*material.texture, material.location_of("texture"), false);
    else if (has("texture"))
        image = draw.assets.texture(texture, location_of("texture"), false);
    const UvRanges uv_ranges = state.mesh
                                   ? state.mesh->uv_ranges
                                   : UvRanges{{{.is_periodic = state.primitive == Primitive::sphere}, {}}};
    state.material =
        std::make_shared<const LoadedMaterial>(apply_material(material, image, state.mesh.get(), uv_ranges));
    state.is_lit = true;

    const std::array<Float, 4> tint = draw.color_for(*this, draw.scope);
    if (depends_on_order(blend)) {
        state.solid_from = alpha_test.value_or(1);
        state.blends = draw.lower_bound(tint[3]) < 1 ||
                       !std::ranges::all_of(state.material->parts, is_opaque, &MeshPart::texture);
    }
    draw.add<VertexAttribute::color>(tint);
}

} // namespace mote
