#include "draw/particle_shaders.hpp"

#include "draw/material_glsl.hpp"
#include "draw/slots.hpp"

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
    if (source.kind == Kind::stream || source.kind == Kind::points)
        return fmt::format("{}({}{})", is_integer ? "read_stream" : "read_float", source.index,
                           source.kind == Kind::points ? " + point" : "");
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
        {"BLEND_SUBTRACT", state.blend == Blend::subtract},
        {"BLEND_ADDITIVE", state.blend == Blend::additive},
        {"CULL_FRONT", state.cull == Cull::front},
        {"HAS_VERTEX_STAGE", state.vertex_stage.has_value()},
        {"HAS_PIXEL_STAGE", state.pixel_stage.has_value()},
        {"MOVES_TEXTURE", state.moves_texture},
        {"PIXEL_DISTORTS", state.pixel_stage && state.pixel_stage->outputs.size() > 4},
        {"READS_DEPTH", state.reads_depth},
        {"SOLID_PASS", has_solid_pass && variant.pass == Pass::solid},
        {"FRINGE_PASS", has_solid_pass && variant.pass == Pass::blended},
        {"IS_LIT", state.is_lit},
        {"IS_SOFT", state.soft_distance > 0},
        {"HAS_ALPHA_POWER", state.alpha_power != 1},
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
    std::string text = options_glsl(state, variant) + shader_source("render/draw_state.glsl");
    text += fmt::format("const int strip_vertices = {}, point_count = {}, pieces = {};\n",
                        state.mesh ? 0 : state.strip_vertices, state.points, state.pieces);
    if (variant.has_instance_lights)
        text += "#define INSTANCE_LIGHTS\n";
    const size_t first_material = state.constants.size() + state.parameters.size();
    if (state.vertex_stage || state.pixel_stage)
        text += fmt::format("#define HAS_MATERIAL_UNIFORMS {:d}\nconst uint first_material_uniform = {}u;\n",
                            !state.material_uniforms.outputs.empty(), first_material);
    if (const size_t count = first_material + state.material_uniforms.outputs.size(); count > 0)
        text += fmt::format(
            "layout(std140, binding = {}) uniform DrawConstants {{ vec4 draw_constants[{}]; }};\n",
            uint32_t{slots::draw_constants}, (count + 3) / 4);
    for (size_t i = 0; i < state.parameters.size(); ++i)
        text += fmt::format("#define {} {}\n", state.parameters[i].name,
                            draw_constant(state.constants.size() + i));
    return text;
}

} // namespace

ProgramSource particle_shaders(const DrawState& state, const std::string& vertex_source,
                               const ShaderVariant& variant) {
    const ShaderFiles generated{{"draw", draw_glsl(state, variant)},
                                {"vertex_source", vertex_source},
                                {"attributes", attributes_glsl(state)},
                                {"vertex_stage", vertex_stage_glsl(state)},
                                {"pixel_stage", pixel_stage_glsl(state)}};
    return {shader_source(fmt::format("render/{}.vert", state.name), generated),
            shader_source(fmt::format("render/{}.frag", state.name), generated)};
}

std::string stored_vertices_glsl(bool is_sorted, bool is_counted_on_gpu) {
    return fmt::format("#define SORTED {:d}\n#define COUNTED_ON_GPU {:d}\n", is_sorted, is_counted_on_gpu) +
           shader_source("vertex_sources/stored.glsl");
}

HostShaders host_shaders(const Draw& draw, const ShaderVariant& variant) {
    ProgramSource source =
        particle_shaders(*draw.state, stored_vertices_glsl(draw.is_sorted(), false), variant);
    uint64_t hash = 0xCBF29CE484222325U; // FNV-1a.
    for (const char c : source.vertex + source.fragment)
        hash = (hash ^ static_cast<uint8_t>(c)) * 0x100000001B3U;
    return {fmt::format("{}_{:016x}", draw.state->name, hash), std::move(source)};
}

std::vector<ShaderVariant> host_variants(const DrawState& state) {
    std::vector<ShaderVariant> variants;
    for (const Pass pass : {Pass::solid, Pass::blended})
        for (const bool encodes_srgb : {false, true})
            for (const bool has_instance_lights : {false, true})
                if ((pass == Pass::solid ? state.solid_from.has_value()
                                         : state.blends || state.blends_when_faded) &&
                    (state.is_lit || !has_instance_lights))
                    variants.push_back({.pass = pass,
                                        .encodes_srgb = encodes_srgb,
                                        .has_instance_lights = has_instance_lights});
    return variants;
}

ShaderSlots host_slots(const DrawState& state) {
    const auto used = [](std::initializer_list<std::pair<uint32_t, bool>> candidates) {
        std::vector<uint32_t> slots;
        for (const auto& [slot, is_used] : candidates)
            if (is_used)
                slots.push_back(slot);
        return slots;
    };
    const bool has_material = state.material != nullptr;
    ShaderSlots result{
        used({{slots::camera, true},
              {slots::lighting, state.is_lit},
              {slots::material, has_material},
              {slots::draw_state, true},
              {slots::draw_constants,
               state.constants.size() + state.parameters.size() + state.material_uniforms.outputs.size() > 0},
              {slots::emitter, true},
              {slots::particle_lights, state.is_lit}}),
        used({{0, state.texture.has_value()},
              {slots::scene_depth, state.reads_depth},
              {slots::scene_color, state.reads_color},
              {slots::material_texture, has_material},
              {slots::sky, state.is_lit && has_material},
              {slots::particles, true}})};
    for (uint32_t slot = 1; slot <= state.sampled_textures.size(); ++slot)
        result.textures.push_back(slot);
    std::ranges::sort(result.textures);
    return result;
}

void gather_draw_constants(const DrawState& state, std::span<const double> uniforms,
                           std::vector<float>& values) {
    values = state.constants;
    for (const auto& parameter : state.parameters)
        values.push_back(static_cast<float>(parameter.value));
    if (state.material_uniforms.outputs.empty())
        return;
    thread_local std::vector<double> computed;
    computed.resize(state.material_uniforms.outputs.size());
    ir::evaluate_on_host(state.material_uniforms, uniforms, computed);
    for (const double value : computed)
        values.push_back(static_cast<float>(value));
}

} // namespace mote
