#include "render/particle_shaders.hpp"

#include "gpu/slots.hpp"
#include "modules/renderers/draw_state.hpp"

#include <fmt/core.h>

#include <cassert>

namespace mote {
namespace {

std::string draw_constant(size_t index) {
    return fmt::format("draw_constants[{}].{}", index / 4, "xyzw"[index % 4]);
}

std::string component_glsl(const DrawState& state, ComponentSource source, bool is_integer) {
    using Kind = ComponentSource::Kind;
    // Constants are uniforms, so that editing one compiles nothing. A literal zero lets the compiler remove
    // work, such as that of a rotation.
    if (source.kind == Kind::constant)
        return state.constants[source.index] == 0 ? "0.0" : draw_constant(source.index);
    if (source.kind == Kind::stream)
        return fmt::format("{}({}{})", is_integer ? "read_stream" : "read_float", source.index,
                           state.points > 1 ? " + point" : "");
    return fmt::format("unpack_channel(read_stream({}) {})", source.index,
                       source.kind == Kind::low_half ? "& 0xFFFFu" : ">> 16");
}

// Returns the file "attributes": a function for each vertex attribute.
std::string attributes_glsl(const DrawState& state) {
    std::string text;
    for (const VertexLayout& layout : state.attributes) {
        const VertexAttributeInfo attribute = info(layout.attribute);
        assert(layout.components.size() == attribute.components);
        std::string components;
        for (const ComponentSource source : layout.components)
            components +=
                (components.empty() ? "" : ", ") + component_glsl(state, source, attribute.is_integer);
        const std::string type =
            attribute.components == 1
                ? (attribute.is_integer ? "uint" : "float")
                : fmt::format("{}vec{}", attribute.is_integer ? "u" : "", attribute.components);
        text += fmt::format("{0} particle_{1}({2}) {{ return {0}({3}); }}\n", type, attribute.name,
                            state.points > 1 ? "int point" : "", components);
    }
    return text;
}

// Every option is defined, as 0 or 1, because GLSL ES makes it an error to test an undefined macro. A
// misspelt name therefore fails the tests.
std::string options_glsl(const DrawState& state, const ShaderVariant& variant) {
    const bool has_solid_pass = state.solid_from.has_value();
    std::vector<DrawState::Named<bool>> options{
        {"BLEND_OPAQUE", state.blend == Blend::opaque},
        {"BLEND_PREMULTIPLIED", state.blend == Blend::premultiplied},
        {"BLEND_SCREEN", state.blend == Blend::screen},
        {"SOLID_PASS", has_solid_pass && variant.pass == Pass::solid},
        {"FRINGE_PASS", has_solid_pass && variant.pass == Pass::blended},
        {"IS_LIT", state.is_lit},
        {"IS_SOFT", state.soft_distance > 0},
        {"HAS_ALPHA_POWER", state.alpha_power != 1},
        {"READS_COLOR", state.reads_color},
        {"FACING_VELOCITY", state.facing == Facing::velocity},
        {"FACING_AXIS", state.facing == Facing::axis},
        {"FACING_WORLD", state.facing == Facing::world},
        {"ENCODES_SRGB", variant.encodes_srgb},
        {"SHOWS_GREY", variant.shows_grey},
        {"SHOWS_OVERDRAW", variant.shows_overdraw}};
    options.insert(options.end(), state.options.begin(), state.options.end());
    std::string text;
    for (const auto& [name, value] : options)
        text += fmt::format("#define {} {:d}\n", name, value);
    for (size_t i = 0; i < vertex_attribute_count; ++i) {
        const auto attribute = static_cast<VertexAttribute>(i);
        std::string name = info(attribute).name;
        std::ranges::transform(name, name.begin(), [](char c) { return static_cast<char>(std::toupper(c)); });
        text += fmt::format("#define HAS_{} {:d}\n", name, state.find(attribute) != nullptr);
    }
    return text;
}

// Returns the file "draw", which both stages include.
std::string draw_glsl(const DrawState& state, const ShaderVariant& variant) {
    std::string text = options_glsl(state, variant) + gl::shader_source("render/draw_state.glsl");
    text += fmt::format("const int strip_vertices = {}, point_count = {};\n",
                        state.mesh ? 0 : state.strip_vertices, state.points);
    if (const size_t count = state.constants.size() + state.parameters.size(); count > 0)
        text += fmt::format(
            "layout(std140, binding = {}) uniform DrawConstants {{ vec4 draw_constants[{}]; }};\n",
            uint32_t{slots::draw_constants}, (count + 3) / 4);
    for (size_t i = 0; i < state.parameters.size(); ++i)
        text += fmt::format("#define {} {}\n", state.parameters[i].name,
                            draw_constant(state.constants.size() + i));
    return text;
}

} // namespace

gl::ProgramSource particle_shaders(const DrawState& state, const std::string& vertex_source,
                                   const ShaderVariant& variant) {
    const gl::ShaderFiles generated{{"draw", draw_glsl(state, variant)},
                                    {"vertex_source", vertex_source},
                                    {"attributes", attributes_glsl(state)}};
    return {gl::shader_source(fmt::format("render/{}.vert", state.name), generated),
            gl::shader_source(fmt::format("render/{}.frag", state.name), generated)};
}

void gather_draw_constants(const DrawState& state, std::vector<float>& values) {
    values = state.constants;
    for (const auto& parameter : state.parameters)
        values.push_back(static_cast<float>(parameter.value));
}

} // namespace mote
