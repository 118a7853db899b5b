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

void Solid::check(Diagnostics& diagnostics) const {
    Renderer::check(diagnostics);
    if (has("texture") && material.texture)
        diagnostics.report(Code::conflicting_keys, location_of("texture"),
                           "the material has a texture already", "Keep one of the two.");
}

std::array<Float, 4> Solid::coat(DrawBuilder& sketch) const {
    Style& style = sketch.style;
    LoadedMaterial loaded{material, nullptr};
    if (material.texture)
        loaded.texture = sketch.assets.texture(*material.texture, material.location_of("texture"), false);
    else if (has("texture"))
        loaded.texture = sketch.assets.texture(texture, location_of("texture"), false);
    style.material = std::make_shared<const LoadedMaterial>(loaded);

    const std::array<Float, 4> tint = sketch.color_for(*this, sketch.scope);
    if (covers_in_order()) {
        style.solid_from = alpha_test.value_or(1);
        style.blends = sketch.lowest(tint[3]) < 1 ||
                       !is_opaque(loaded.texture || !style.mesh ? loaded.texture : style.mesh->texture);
    }
    return tint;
}

} // namespace mote
