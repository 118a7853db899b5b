#include "cpu/swept_kernel.hpp"

#include "ir/loop.hpp"
#include "ir/sweep.hpp"

#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <glm/vec2.hpp>
#include <glm/vec3.hpp>
#include <glm/vec4.hpp>

#include <map>

namespace mote::cpu {
namespace mesh_sweeps {
namespace {

using glm::vec2, glm::vec3, glm::vec4, glm::uint, glm::abs, glm::clamp, glm::max, glm::min, glm::sqrt;

struct Sweeper {
    const float* table;
    float read_table(uint index) const { return table[index]; }

#include "sweep_mesh.glsl"
};

} // namespace
} // namespace mesh_sweeps

SweptKernel::SweptKernel(const ir::Kernel& source, std::span<const Destination> destinations)
    : table_(source.table), last_(split(source), destinations) {
    block_size_ = std::min(block_size_, last_.block_size());
}

const ir::Kernel& SweptKernel::split(const ir::Kernel& source) {
    if (std::ranges::count(source.code, ir::Op::sweep, &ir::Instruction::op) == 0)
        return source;
    const ir::Kernel kernel = source.has_loops() ? unroll(source) : source;
    const auto is_host_sweep = [&](const ir::Instruction& i) {
        return i.op == ir::Op::sweep && geometry_of(kernel, i) == ir::host_level;
    };
    size_t next_host = 0;
    sweeps_ = static_cast<size_t>(std::ranges::count_if(kernel.code, is_host_sweep));

    struct Operands {
        std::vector<ir::Ref> refs;
        std::vector<Sweep> sweeps;
    };
    std::map<int, Operands> stages; // By the length of the longest chain of mesh sweeps. The host's is 0.
    std::vector<int> depths(kernel.code.size());
    std::vector<size_t> numbers(kernel.code.size());
    ir::Graph graph(kernel.table);
    std::vector<ir::Ref> copies(kernel.code.size());
    for (size_t ref = 0; ref < kernel.code.size(); ++ref) {
        const ir::Instruction& instruction = kernel.code[ref];
        for (const ir::Ref operand : instruction.operands())
            depths[ref] = std::max(depths[ref], depths[operand]);
        const ir::Instruction& first = kernel.code[instruction.args[0]];
        if (instruction.op == ir::Op::channel) {
            const size_t index = 4 * numbers[instruction.args[0]] +
                                 static_cast<size_t>(kernel.code[instruction.args[1]].value);
            copies[ref] = geometry_of(kernel, first) == ir::depth_buffer
                              ? graph.constant(ir::Type::real, 0)
                              : graph.input(ir::Type::real, {ir::Bank::hit, static_cast<uint32_t>(index)});
        } else if (instruction.op != ir::Op::sweep) {
            copies[ref] = copy_instruction(graph, instruction, copies);
        } else if (const uint32_t geometry = geometry_of(kernel, instruction); geometry != ir::depth_buffer) {
            assert(geometry != ir::host_level || depths[ref] == 0);
            Operands& stage = stages[geometry == ir::host_level ? 0 : ++depths[ref]];
            numbers[ref] = geometry == ir::host_level ? next_host++ : sweeps_++;
            stage.sweeps.push_back({numbers[ref], geometry});
            for (const ir::Instruction* vector : {&first, &kernel.code[instruction.args[1]]})
                for (const ir::Ref operand : vector->operands())
                    stage.refs.push_back(copies[operand]);
        }
    }

    for (const auto& [depth, stage] : stages) {
        if (depth == 0)
            host_stage_ = std::make_unique<const Stage>(make_kernel(graph, stage.refs), stage.sweeps);
        else
            block_size_ = std::min(
                block_size_,
                mesh_stages_.emplace_back(make_kernel(graph, stage.refs), stage.sweeps).kernel.block_size());
    }
    std::vector<ir::Ref> outputs(kernel.outputs.size());
    std::ranges::transform(kernel.outputs, outputs.begin(), [&](ir::Ref output) { return copies[output]; });
    return last_source_ = make_kernel(graph, outputs);
}

void SweptKernel::sweep_block(BlockRunner& runner, size_t count, std::span<const double> uniforms,
                              const std::function<void(BlockRunner&)>& bind, const Streams& host_hits,
                              size_t first) const {
    thread_local Streams hits;
    hits.reserve(4 * sweeps_, max_block_size);
    const auto bind_hits = [&](BlockRunner& reader) {
        const std::vector<ir::Input>& inputs = reader.kernel().inputs();
        for (size_t i = 0; i < inputs.size(); ++i)
            if (const auto [bank, index] = inputs[i]; bank == ir::Bank::hit)
                reader.bind_input(i, index < 4 * host_sweeps() ? host_hits[index] + first : hits[index]);
    };
    for (const Stage& stage : mesh_stages_) {
        Workspace workspace;
        BlockRunner operands(stage.kernel, uniforms, workspace);
        bind(operands);
        bind_hits(operands);
        operands.run(count);
        mesh_sweeps::Sweeper sweeper{table_->data()};
        for (size_t sweep = 0; sweep < stage.sweeps.size(); ++sweep) {
            const auto [number, mesh] = stage.sweeps[sweep];
            std::array<const float*, 8> in{};
            for (size_t i = 0; i < in.size(); ++i)
                in[i] = operands.output(8 * sweep + i);
            for (size_t channel = 0; channel < 4; ++channel)
                std::fill_n(hits[4 * number + channel], count + padding, 0.F);
            for (size_t i = 0; i < count; ++i) {
                if (in[3][i] < 0)
                    continue;
                const glm::vec4 hit = sweeper.sweep_mesh({in[0][i], in[1][i], in[2][i], in[3][i]},
                                                         {in[4][i], in[5][i], in[6][i], in[7][i]}, mesh);
                for (int channel = 0; channel < 4; ++channel)
                    hits[4 * number + static_cast<size_t>(channel)][i] = hit[channel];
            }
        }
    }
    bind_hits(runner);
}

} // namespace mote::cpu
