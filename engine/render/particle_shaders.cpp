#include "render/particle_shaders.hpp"

#include "compiler/appearance.hpp"
#include "gl/shader_source.hpp"

#include <fmt/core.h>

namespace mote {
namespace {

std::string word_source(const Draw& draw, RecordWord word) {
    using Kind = RecordWord::Kind;
    // They are uniforms, so that editing one compiles nothing. A zero saves work, such as that of a rotation.
    if (word.kind == Kind::constant)
        return draw.constants[word.index] == 0 ? "0.0" : fmt::format("record_constants[{}]", word.index);
    if (word.kind == Kind::plane)
        return fmt::format("plane_real({})", word.index);
    return fmt::format("level_of(plane({}) {})", word.index,
                       word.kind == Kind::low_level ? "& 0xFFFFu" : ">> 16");
}

// As render/particle.glsl includes it.
std::string record_source(const Draw& draw) {
    const Style& style = draw.appearance->style;
    std::string declarations =
        fmt::format("const int strip_vertices = {};\nuniform float record_constants[{}];\n",
                    style.mesh ? 0 : style.strip_vertices, std::max<size_t>(draw.constants.size(), 1));
    std::string reads;
    for (size_t quad = 0; quad < style.inputs.size(); ++quad) {
        const auto word = [&](size_t i) { return word_source(draw, draw.words[4 * quad + i]); };
        declarations += fmt::format("vec4 {};\n", style.inputs[quad]);
        reads += fmt::format("    {} = vec4({}, {}, {}, {});\n", style.inputs[quad], word(0), word(1),
                             word(2), word(3));
    }
    return fmt::format("{}void read_record() {{\n{}}}\n", declarations, reads);
}

} // namespace

ParticleShaders::ParticleShaders(const Draw& draw, const std::string& records, Pass pass, Showing showing) {
    const Style& style = draw.appearance->style;
    std::string defines;
    const auto define = [&](std::string_view name) { defines += fmt::format("#define {}\n", name); };
    // The other blends differ only in how the surface takes the light.
    if (const Blend blend = draw.appearance->renderer->blend;
        blend == Blend::opaque || blend == Blend::premultiplied || blend == Blend::screen)
        define("BLEND_" + name_of(blend));
    if (style.solid_from)
        define(pass == Pass::solid ? "SOLID_PASS" : "FRINGE_PASS");
    if (style.is_lit)
        define("LIT");
    for (const auto& [is_wanted, name] : {std::pair{showing.in_srgb, "ENCODES"},
                                          {showing.in_grey, "IN_GREY"},
                                          {showing.as_layers, "COUNTS_LAYERS"}})
        if (is_wanted)
            define(name);
    for (const char* feature : style.features)
        define(feature);

    const gl::ShaderFiles generated{
        {"defines", defines}, {"source", records}, {"record", record_source(draw)}};
    vertex = gl::shader_source(fmt::format("render/{}.vert", style.shader), generated);
    fragment = gl::shader_source(fmt::format("render/{}.frag", style.shader), generated);
}

} // namespace mote
