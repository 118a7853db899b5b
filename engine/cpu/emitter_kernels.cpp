#include "cpu/emitter_kernels.hpp"

#include "cpu/neighbour_grid.hpp"

namespace mote::cpu {
namespace {

// Returns destinations that overwrite the first `count` inputs of a bank.
std::vector<Destination> in_place(ir::Bank bank, size_t count) {
    std::vector<Destination> destinations;
    for (uint32_t i = 0; i < count; ++i)
        destinations.push_back({true, ir::Input{bank, i}});
    return destinations;
}

// Returns a pair kernel that adds the terms of several other particles in turn, which saves loading and
// storing the sums for each. Value i of the n-th of them is input i * `count` + n of Bank::other.
ir::Kernel add_several(const ir::Kernel& pair, uint32_t count) {
    assert(!pair.has_loops());
    ir::Graph graph(pair.table);
    std::vector<ir::Ref> copies(pair.code.size()), sums;
    for (uint32_t n = 0; n < count; ++n) {
        for (size_t ref = 0; ref < pair.code.size(); ++ref) {
            const ir::Instruction& instruction = pair.code[ref];
            const auto [bank, index] = instruction.input;
            if (instruction.op != ir::Op::input)
                copies[ref] = copy_instruction(graph, instruction, copies);
            else if (bank == ir::Bank::sum && n > 0)
                copies[ref] = sums[index];
            else
                copies[ref] = graph.input(instruction.type,
                                          {bank, bank == ir::Bank::other ? index * count + n : index});
        }
        sums.clear();
        for (const ir::Ref output : pair.outputs)
            sums.push_back(copies[output]);
    }
    return make_kernel(graph, sums);
}

// See InteractionPass for how each kind binds the pair kernel.
EmitterKernels::OfInteraction compile_interaction(const Interaction& interaction) {
    using Kind = Interaction::Kind;
    auto source = std::make_unique<const ir::Kernel>(
        interaction.kind == Kind::within_radius
            ? add_several(interaction.pair_kernel, NeighbourLists::length_multiple)
            : interaction.pair_kernel);
    const bool is_in_place = interaction.kind == Kind::within_radius || interaction.kind == Kind::all_pairs;
    CompiledKernel pair(*source, in_place(ir::Bank::sum, is_in_place ? interaction.sums : 0),
                        interaction.kind == Kind::all_pairs ? std::optional(ir::Bank::other) : std::nullopt);
    return {std::move(source), CompiledKernel(interaction.probe, to_arrays(interaction.probe)),
            std::move(pair)};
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
        interactions.push_back(compile_interaction(interaction));
}

} // namespace mote::cpu
