#include "modules/material.hpp"

namespace mote {

void Material::describe(Fields<Material>& f) {
    f.title("material", "How the surface of an object or a solid particle takes light.");
    f.add("color", &Material::color, R"("#ffffff")")
        .help(
            "Multiplies the texture, and a mesh's or particle's own colour. It tints mirrors and glass too.");
    f.add("texture", &Material::texture)
        .help("An image file or a built-in texture, in place of a mesh's own. Where it is less than half "
              "opaque, the surface has a hole.");
    f.add("tiling", &Material::tiling, "1")
        .above(0)
        .at_most(1e6)
        .help("How many times the texture repeats across the surface; on a plane object, in a metre.");
    f.add("emission", &Material::emission, R"("#000000")")
        .help("Light that it gives off, multiplied by its colour. It lights nothing else.");
    f.add("shine", &Material::shine, "0")
        .at_least(0)
        .at_most(1)
        .help("The highlights of lights: none at 0, small and bright at 1.");
    f.add("reflection", &Material::reflection, "0")
        .at_least(0)
        .at_most(1)
        .help(
            "The share of the sky that it mirrors when seen head on; more at a glancing angle. 1 is chrome.");
    f.add("refraction", &Material::refraction)
        .at_least(1)
        .at_most(10)
        .help("Makes it clear, with this refractive index: 1.33 for water, 1.5 for glass. The sky is seen "
              "through it by Snell's law, and mirrored in it by Fresnel's.");
    f.add("roughness", &Material::roughness, "0")
        .at_least(0)
        .at_most(1)
        .help("Blurs what is reflected and refracted.");
}

void Material::check(Diagnostics& diagnostics) const {
    if (color[3] != 1)
        diagnostics.report(Code::no_effect, location_of("color"),
                           "a material's colour has no use for an alpha",
                           R"(Leave the alpha out. For glass, add "refraction": 1.5.)");
    if (roughness > 0 && reflection == 0 && !refraction)
        diagnostics.report(Code::no_effect, location_of("roughness"),
                           "this material has no reflection to blur",
                           R"(Add "reflection" or "refraction", or lower "shine" for a duller surface.)");
}

} // namespace mote
