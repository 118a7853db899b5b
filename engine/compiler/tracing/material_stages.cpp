#include "compiler/tracing/material_stages.hpp"

#include "format/limits.hpp"

#include <fmt/core.h>

namespace mote {

ir::Ref MaterialSplitter::input_for(ir::Ref value) {
    const ir::Type type = ir::graph()[value].type;
    const bool is_uniform = type == ir::Type::real && !ir::reads_any({&value, 1}, [](ir::Input input) {
                                const bool is_tint = input.index - static_cast<uint32_t>(Uniform::tint) < 4;
                                return input.bank != ir::Bank::uniform ||
                                       (input.index < static_cast<uint32_t>(Uniform::count) && !is_tint);
                            });
    if (!is_uniform)
        return ir::graph().input(type, {ir::Bank::particle, stream_of_(value)});
    const auto index = static_cast<uint32_t>(std::ranges::find(uniforms_, value) - uniforms_.begin());
    if (index == uniforms_.size())
        uniforms_.push_back(value);
    return ir::graph().input(type, {ir::Bank::material, index});
}

void MaterialSplitter::add_texture(size_t number) {
    const TextureReader::Loaded& texture = context_.textures().texture(number);
    const bool is_new =
        state_.sampled_textures.try_emplace(number, DrawTexture{texture.image, texture.sampler}).second;
    if (is_new && state_.sampled_textures.size() == limits::material_textures + 1)
        context_.diagnostics.report(
            Code::limit_exceeded, texture.first_use,
            fmt::format(
                "this texture is one more than the limit of {} that a renderer can sample besides its own",
                limits::material_textures),
            "Pack several masks into the channels of one image, or split the material over two renderers.");
}

ir::Kernel MaterialSplitter::split(std::span<const ir::Ref> outputs) {
    std::unordered_map<ir::Ref, ir::Ref> inputs;
    const auto cut_at = [&](ir::Ref value) {
        if (!ir::graph()[value].per_pixel && !ir::graph().is_constant(value) && !inputs.contains(value))
            inputs[value] = input_for(value);
    };
    std::ranges::for_each(outputs, cut_at);
    for (const ir::Ref ref : ir::graph().reachable(outputs)) {
        const ir::Instruction instruction = ir::graph()[ref];
        if (instruction.per_pixel)
            std::ranges::for_each(instruction.operands(), cut_at);
        if (instruction.op == ir::Op::sample && !ir::graph().is_constant(instruction.args[0], 0))
            add_texture(static_cast<size_t>(ir::graph()[instruction.args[0]].value));
    }
    state_.material_uniforms = make_kernel(ir::graph(), uniforms_);
    ir::Kernel kernel = make_kernel(ir::graph(), ir::substitute(outputs, inputs));
    assert(kernel.first_varying == kernel.constants.size());
    return kernel;
}

void MaterialSplitter::add_vertex_stage(std::span<const ir::Ref> outputs) {
    state_.vertex_stage = split(outputs);
}

void MaterialSplitter::add_pixel_stage(std::span<const ir::Ref> outputs, const SourceLocation& location) {
    const ir::Kernel& kernel = state_.pixel_stage.emplace(split(outputs));
    // Floats and integers travel in separate vectors of four.
    std::array<size_t, 2> counts{};
    for (const ir::Instruction& instruction : kernel.code)
        if (instruction.op == ir::Op::input && instruction.input.bank == ir::Bank::particle)
            ++counts[instruction.type == ir::Type::real ? 0 : 1];
    if (const size_t needed = counts[0] + (counts[1] + 3) / 4 * 4; needed > limits::material_values)
        context_.diagnostics.report(
            Code::limit_exceeded, location,
            fmt::format("this material needs {} numbers from each particle, over the limit of {}", needed,
                        limits::material_values),
            "Combine per-particle values before they meet a per-pixel one: write uv.x * (a * b), not uv.x * "
            "a * b.");
    state_.reads_depth =
        state_.reads_depth || kernel.reads({ir::Bank::pixel, static_cast<uint32_t>(PixelInput::scene_gap)});
}

} // namespace mote
