#include "compiler/program.hpp"

#include "format/limits.hpp"
#include "modules/renderers/draw_state.hpp"

#include <fmt/core.h>

#include <cassert>

namespace mote {
namespace {

// Each name, with the number of uniforms that it covers: a scalar, a vector or three axes.
// clang-format off
constexpr std::pair<const char*, size_t> uniform_names[]{
    {"time", 1}, {"step", 1}, {"lag", 1}, {"seed", 1}, {"substep", 1}, {"substeps", 1},
    {"origin", 3}, {"path_velocity", 3}, {"velocity", 3}, {"angular_velocity", 3}, {"path_end", 1},
    {"path_duration", 1}, {"axes", 9}, {"quaternion", 4}, {"quaternion_tangent", 4}, {"quaternion_rate", 1},
    {"handedness", 1}, {"scale", 1}, {"path_scale_rate", 1},
    {"placement_origin", 3}, {"placement_axes", 9}, {"shift", 3}, {"tint", 4},
    {"copy", 1}, {"nearest_copy", 1}, {"occurrence", 1}};
// clang-format on
static_assert([] {
    size_t total = 0;
    for (const auto& entry : uniform_names)
        total += entry.second;
    return total == static_cast<size_t>(Uniform::count);
}());

std::string name_of_uniform(size_t index) {
    assert(index < static_cast<size_t>(Uniform::count));
    const auto* entry = uniform_names;
    for (; index >= entry->second; ++entry)
        index -= entry->second;
    const auto& [name, width] = *entry;
    return width == 1   ? name
           : width <= 4 ? fmt::format("{}.{}", name, "xyzw"[index])
                        : fmt::format("{}.{}.{}", name, "xyz"[index / 3], "xyz"[index % 3]);
}

} // namespace

std::array<float, 3> Draw::sort_weights(const std::array<double, 3>& view) const {
    if (order == Order::bright_first)
        return {0.2126F, 0.7152F, 0.0722F}; // The luminance weights of Rec. 709.
    if (order != Order::far_first)
        return {order == Order::old_first ? 1.F : -1.F, 0, 0};
    return {static_cast<float>(view[0]), static_cast<float>(view[1]), static_cast<float>(view[2])};
}

Capacity Capacity::growable() const {
    const uint32_t max_particles = origin == Origin::derived ? limits::emitter_particles : particles;
    return {origin == Origin::derived ? Origin::open_ended : origin, max_particles, initial_slots,
            2 * max_particles};
}

std::vector<std::pair<std::string, const ir::Kernel*>> named_kernels(const EmitterProgram& emitter) {
    std::vector<std::pair<std::string, const ir::Kernel*>> kernels{{"spawn", &emitter.spawn},
                                                                   {"step", &emitter.step}};
    for (const Interaction& interaction : emitter.interactions) {
        kernels.emplace_back("probe", &interaction.probe);
        if (interaction.kind != Interaction::Kind::total)
            kernels.emplace_back("pair", &interaction.pair_kernel);
    }
    for (const Draw& draw : emitter.draws) {
        if (draw.strip_kernel)
            kernels.emplace_back("strip", &*draw.strip_kernel);
        kernels.emplace_back("draw", &draw.kernel);
        if (draw.state->vertex_stage)
            kernels.emplace_back("vertex", &*draw.state->vertex_stage);
        if (draw.state->pixel_stage)
            kernels.emplace_back("pixel", &*draw.state->pixel_stage);
    }
    if (emitter.closed_form.unsupported_reason.empty())
        kernels.emplace_back("flight", &emitter.closed_form.flight);
    kernels.emplace_back("state", &emitter.state);
    return kernels;
}

double untransformed_uniform(uint32_t index) {
    const auto offset_from = [&](Uniform first) { return index - static_cast<uint32_t>(first); };
    for (const Uniform axes : {Uniform::axes, Uniform::placement_axes})
        if (offset_from(axes) < 9)
            return offset_from(axes) % 4 == 0 ? 1 : 0;
    return offset_from(Uniform::quaternion) == 3 || offset_from(Uniform::handedness) == 0 ||
                   offset_from(Uniform::scale) == 0 || offset_from(Uniform::tint) < 4
               ? 1
               : 0;
}

std::vector<double> default_uniforms(const Program& program) {
    std::vector<double> uniforms(program.uniform_count);
    for (const ParameterSlot& parameter : program.parameters)
        std::ranges::copy(parameter.initial,
                          uniforms.begin() + static_cast<ptrdiff_t>(parameter.first_uniform));
    for (uint32_t index = 0; index < static_cast<uint32_t>(Uniform::count); ++index)
        uniforms[index] = untransformed_uniform(index);
    uniforms[static_cast<size_t>(Uniform::seed)] = program.seed;
    return uniforms;
}

std::string name_of_input(const Program& program, const EmitterProgram& emitter, ir::Input input) {
    constexpr std::array birth{"first",       "step", "lag", "spacing", "burst_size", "copy", "parent_scale",
                               "inheritance", "x",    "y",   "z",       "vx",         "vy",   "vz",
                               "ax",          "ay",   "az",  "r",       "g",          "b",    "parent_id",
                               "number",      "id"};
    static_assert(birth.size() == static_cast<size_t>(SpawnInput::id) + 1);

    switch (input.bank) {
    case ir::Bank::uniform:
        for (const ParameterSlot& parameter : program.parameters)
            if (const size_t part = input.index - parameter.first_uniform; part < parameter.initial.size())
                return fmt::format("${}{}", parameter.name,
                                   parameter.initial.size() > 1 ? std::string{'.', "xyzw"[part]} : "");
        return "$" + name_of_uniform(input.index);
    case ir::Bank::attribute:
        return "@" + emitter.attributes[input.index].name;
    case ir::Bank::spawn:
        return fmt::format("birth.{}", birth.at(input.index));
    case ir::Bank::copy:
        return "copy.nearest";
    case ir::Bank::parent:
        return input.index == 0
                   ? "parent.exists"
                   : "parent@" +
                         program.emitters[emitter.parent.value().emitter].attributes[input.index - 1].name;
    case ir::Bank::strip:
        return fmt::format("strip.{}",
                           std::array{"along", "distance", "to_younger", "to_older"}.at(input.index));
    case ir::Bank::hit:
        return fmt::format("hit.{}", input.index);
    case ir::Bank::pixel:
        return fmt::format("pixel.{}", pixel_input_names.at(input.index));
    case ir::Bank::particle:
        return fmt::format("particle.{}", input.index);
    case ir::Bank::material:
        return fmt::format("material.{}", input.index);
    case ir::Bank::sum:
        return fmt::format("sum.{}", input.index);
    case ir::Bank::self:
        return fmt::format("self.{}", input.index);
    case ir::Bank::other:
        break;
    }
    return fmt::format("other.{}", input.index);
}

} // namespace mote
