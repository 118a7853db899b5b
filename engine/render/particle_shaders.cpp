#include "render/particle_shaders.hpp"

#include <fmt/core.h>

#include <tuple>

namespace mote {

ParticleShader::ParticleShader(const Appearance& appearance, Pass pass)
    : vertex_file(fmt::format("render/{}.vert", appearance.style.shader)),
      fragment_file(fmt::format("render/{}.frag", appearance.style.shader)) {
    const Style& style = appearance.style;
    const auto define = [&](std::string_view name) { defines += fmt::format("#define {}\n", name); };
    // The other blends differ only in how the canvas takes the light.
    if (const Blend blend = appearance.renderer->blend;
        blend == Blend::opaque || blend == Blend::premultiplied || blend == Blend::screen)
        define("BLEND_" + name_of(blend));
    if (style.solid_from)
        define(pass == Pass::solid ? "SOLID_PASS" : "FRINGE_PASS");
    if (style.is_lit)
        define("LIT");
    for (const char* feature : style.features)
        define(feature);
}

bool ParticleShader::operator<(const ParticleShader& other) const {
    return std::tie(vertex_file, defines) < std::tie(other.vertex_file, other.defines);
}

} // namespace mote
