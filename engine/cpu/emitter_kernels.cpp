#include "cpu/emitter_kernels.hpp"

namespace mote::cpu {
namespace {

// Returns destinations that overwrite the first `count` inputs of a bank.
std::vector<Destination> in_place(ir::Bank bank, size_t count) {
    std::vector<Destination> destinations;
    for (uint32_t i = 0; i < count; ++i)
        destinations.push_back({true, ir::Input{bank, i}});
    return destinations;
}

// See InteractionPass for how each kind binds the kernel.
CompiledKernel compile_pair_kernel(const Interaction& interaction) {
    using Kind = Interaction::Kind;
    if (interaction.kind == Kind::by_id || interaction.kind == Kind::total)
        return CompiledKernel(interaction.pair_kernel);
    return CompiledKernel(interaction.pair_kernel, in_place(ir::Bank::sum, interaction.sums),
                          interaction.kind == Kind::all_pairs ? std::optional(ir::Bank::other)
                                                              : std::nullopt);
}

} // namespace

EmitterKernels::EmitterKernels(const EmitterProgram& program)
    : spawn(program.spawn, std::vector<Destination>(program.attributes.size(), {true, {}})),
      step(program.step, in_place(ir::Bank::attribute, program.attributes.size())), extent(program.extent),
      state_(&program.state) {
    for (const Draw& draw : program.draws) {
        draws.push_back({CompiledKernel(draw.kernel, to_arrays(draw.kernel))});
        if (const std::optional<ir::Kernel>& strip = draw.strip_kernel)
            draws.back().strip.emplace(*strip, to_arrays(*strip));
    }
    for (const Interaction& interaction : program.interactions)
        interactions.push_back({CompiledKernel(interaction.probe, to_arrays(interaction.probe)),
                                compile_pair_kernel(interaction)});
}

} // namespace mote::cpu
