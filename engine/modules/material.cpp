#include "modules/material.hpp"

namespace mote {

void Material::describe(Fields<Material>& f) {
    f.title("material", "How the surface of a scene object or a solid particle is lit.");
    f.add("color", &Material::color, R"("#ffffff")")
        .help("Multiplies the texture, and a mesh's or particle's own colour. It also tints reflections and "
              "refractions.");
    f.add("texture", &Material::texture)
        .help("An image file or a built-in texture, which replaces a mesh's own. On a scene object or an "
              "`opaque` "
              "renderer, texels that are less than half opaque are cut out. Other renderers blend them.");
    f.add("tiling", &Material::tiling, "1")
        .above(0)
        .at_most(1e6)
        .help("How many times the texture repeats across the surface. On a plane object, per metre.");
    f.add("emission", &Material::emission, R"("#000000")")
        .help("The light that the surface emits, multiplied by its colour. It does not light other things.");
    f.add("shine", &Material::shine, "0")
        .at_least(0)
        .at_most(1)
        .help("The strength of specular highlights: none at 0, small and bright at 1.");
    f.add("reflection", &Material::reflection, "0")
        .at_least(0)
        .at_most(1)
        .help("The fraction of the sky that the surface reflects when seen head on. 1 is chrome. Glancing "
              "angles reflect more.");
    f.add("refraction", &Material::refraction)
        .at_least(1)
        .at_most(10)
        .help("Makes the surface transparent, with this refractive index: 1.33 for water, 1.5 for glass. It "
              "refracts "
              "the sky by Snell's law, and reflects it by the Fresnel equations.");
    f.add("roughness", &Material::roughness, "0")
        .at_least(0)
        .at_most(1)
        .help("Blurs reflections and refractions.");
}

void Material::check(Diagnostics& diagnostics) const {
    if (color[3] != 1)
        diagnostics.report(Code::no_effect, location_of("color"),
                           "the alpha of a material's colour has no effect",
                           R"(Leave the alpha out. For glass, add "refraction": 1.5.)");
    if (roughness > 0 && reflection == 0 && !refraction)
        diagnostics.report(Code::no_effect, location_of("roughness"),
                           "this material has no reflection to blur",
                           R"(Add "reflection" or "refraction", or lower "shine" for a duller surface.)");
}

LoadedMaterial apply_material(const Material& settings, const std::shared_ptr<const Image>& texture,
                              const Mesh* mesh, const UvRanges& uv_ranges) {
    if (texture || mesh == nullptr) {
        const auto index_count = static_cast<uint32_t>(mesh != nullptr ? mesh->indices.size() : 0);
        return {settings,
                texture != nullptr,
                {{0, index_count, texture, default_sampler(uv_ranges, settings.tiling)}}};
    }
    LoadedMaterial loaded{settings, false, mesh->parts};
    // Tiling asks for repeats, even of a texture that its model clamps.
    for (MeshPart& part : loaded.parts)
        for (TextureSampler::Wrap* const wrap : {&part.sampler.wrap_u, &part.sampler.wrap_v})
            if (settings.tiling > 1 && *wrap == TextureSampler::Wrap::clamp)
                *wrap = TextureSampler::Wrap::repeat;
    return loaded;
}

} // namespace mote
