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
    LoadedMaterial loaded{material, nullptr};
    if (material.texture)
        loaded.texture = draw.assets.texture(*material.texture, material.location_of("texture"), false);
    else if (has("texture"))
        loaded.texture = draw.assets.texture(texture, location_of("texture"), false);
    state.material = std::make_shared<const LoadedMaterial>(loaded);
    state.is_lit = true;

    const std::array<Float, 4> tint = draw.color_for(*this, draw.scope);
    if (depends_on_order(blend)) {
        state.solid_from = alpha_test.value_or(1);
        state.blends = draw.lower_bound(tint[3]) < 1 ||
                       !is_opaque(loaded.texture || !state.mesh ? loaded.texture : state.mesh->texture);
    }
    draw.add<VertexAttribute::color>(tint);
}

} // namespace mote
