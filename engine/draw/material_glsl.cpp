#include "draw/material_glsl.hpp"

#include "draw/glsl.hpp"
#include "draw/shader_source.hpp"

#include <fmt/core.h>

namespace mote {
namespace {

// Up to four streams that the pixel stage reads, as one output of the vertex shader.
struct Varying {
    std::string name;
    bool is_real, is_flat;
    std::vector<uint32_t> streams = {};

    std::string declaration(const char* direction) const {
        return fmt::format("{}{} {} {};\n", is_flat ? "flat " : "", direction, is_real ? "vec4" : "uvec4",
                           name);
    }
};

std::vector<Varying> varyings_of(const DrawState& state) {
    std::vector<Varying> varyings;
    // Geometry that joins several particles interpolates their values.
    const bool interpolates = state.primitive == Primitive::ribbon || state.links_particles();
    for (const bool is_real : {true, false}) {
        size_t count = 0;
        for (const ir::Instruction& read :
             state.pixel_stage ? std::span(state.pixel_stage->code) : std::span<const ir::Instruction>()) {
            if (read.op != ir::Op::input || read.input.bank != ir::Bank::particle ||
                (read.type == ir::Type::real) != is_real)
                continue;
            if (count++ % 4 == 0)
                varyings.push_back(
                    {fmt::format("particle_values{}", varyings.size()), is_real, !is_real || !interpolates});
            varyings.back().streams.push_back(read.input.index);
        }
    }
    return varyings;
}

// Returns a stage's kernel, and what it needs besides `read_particle`.
std::string stage_glsl(const DrawState& state, const ir::Kernel& kernel, bool is_per_pixel) {
    std::string text;
    uint32_t slot = 0;
    for (const auto& entry : state.sampled_textures)
        text += fmt::format("layout(binding = {0}) uniform sampler2D sampled{1};\nvec4 sample{1}(vec2 at) {{ "
                            "return {2}; }}\n",
                            ++slot, entry.first,
                            fmt::format(fmt::runtime(is_per_pixel ? "texture(sampled{}, at)"
                                                                  : "textureLod(sampled{}, at, 0.0)"),
                                        entry.first));
    return text + shader_source("render/stage.glsl", {{"kernel", gpu::to_glsl(kernel, "stage_")}});
}

} // namespace

std::string vertex_stage_glsl(const DrawState& state) {
    std::string text, assignments;
    for (const Varying& varying : varyings_of(state)) {
        text += varying.declaration("out");
        std::string words;
        for (size_t i = 0; i < 4; ++i)
            words += (i > 0 ? ", " : "") +
                     (i < varying.streams.size() ? fmt::format("read_stream({})", varying.streams[i]) : "0u");
        assignments += fmt::format(fmt::runtime(varying.is_real
                                                    ? "    {0} = weight == 1.0 ? uintBitsToFloat(uvec4({1})) "
                                                      ": mix({0}, uintBitsToFloat(uvec4({1})), weight);\n"
                                                    : "    {0} = uvec4({1});\n"),
                                   varying.name, words);
    }
    text += "void pass_particle_values(float weight) {\n" + assignments + "}\n";
    if (state.vertex_stage)
        text += "uint read_particle(uint stream) { return read_stream(int(stream)); }\n" +
                stage_glsl(state, *state.vertex_stage, false);
    return text;
}

std::string pixel_stage_glsl(const DrawState& state) {
    if (!state.pixel_stage)
        return "";
    std::string text, cases;
    for (const Varying& varying : varyings_of(state)) {
        text += varying.declaration("in");
        for (size_t i = 0; i < varying.streams.size(); ++i)
            cases += fmt::format("    if (stream == {}u) return {}({}.{});\n", varying.streams[i],
                                 varying.is_real ? "floatBitsToUint" : "", varying.name, "xyzw"[i]);
    }
    return text + "uint read_particle(uint stream) {\n" + cases + "    return 0u;\n}\n" +
           stage_glsl(state, *state.pixel_stage, true);
}

} // namespace mote
