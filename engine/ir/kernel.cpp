#include "ir/kernel.hpp"

#include "ir/evaluate.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>

namespace mote::ir {
namespace {

#include "ir/fused_math.inl"

// Contracts each single-use varying product into the sum or difference that uses it, forming multiply-adds.
// Returns which instructions became dead.
std::vector<bool> contract_multiply_adds(Instructions& code, std::span<const Ref> outputs) {
    std::vector<int> uses(code.size());
    for (const Instruction& instruction : code) {
        for (const Ref operand : instruction.operands())
            ++uses[operand];
        if (instruction.op == Op::carry)
            ++uses[instruction.next()];
    }
    for (const Ref output : outputs)
        ++uses[output];

    std::vector<bool> merged(code.size());
    for (Instruction& sum : code) {
        for (const size_t side : {1, 0}) {
            if (sum.op != Op::add && (sum.op != Op::sub || side == 0))
                continue;
            const Ref ref = sum.args[side];
            const Instruction& product = code[ref];
            if (product.op != Op::mul || !product.varying || uses[ref] != 1)
                continue;
            sum.op = sum.op == Op::add ? Op::mul_add : Op::neg_mul_add;
            sum.args = {product.args[0], product.args[1], sum.args[1 - side]};
            merged[ref] = true;
        }
    }
    return merged;
}

// Returns the instructions listed in `order`, and renumbers their operands and the outputs to match. `order`
// must list each operand before its users.
Instructions gather(const Instructions& code, const std::vector<Ref>& order, std::vector<Ref>& outputs) {
    // Never cleared, so that extracting a small kernel from a large graph is cheap.
    thread_local std::vector<Ref> new_index;
    new_index.resize(std::max(new_index.size(), code.size()));
    Instructions result;
    result.reserve(order.size());
    for (const Ref ref : order) {
        new_index[ref] = static_cast<Ref>(result.size());
        Instruction& instruction = result.emplace_back(code[ref]);
        for (size_t i = 0; i < instruction.operands().size(); ++i)
            instruction.args[i] = new_index[instruction.args[i]];
    }
    for (Instruction& instruction : result)
        if (instruction.op == Op::carry)
            instruction.args[1] = new_index[instruction.next()];
    for (Ref& output : outputs)
        output = new_index[output];
    return result;
}

} // namespace

bool Kernel::reads(Input input) const {
    return std::any_of(code.begin(), code.end(),
                       [&](const Instruction& i) { return i.op == Op::input && i.input == input; });
}

bool Kernel::reads(Bank bank) const {
    return std::ranges::any_of(
        code, [&](const Instruction& i) { return i.op == Op::input && i.input.bank == bank; });
}

bool Kernel::has_loops() const { return std::ranges::count(code, Op::carry, &Instruction::op) > 0; }

Kernel make_kernel(const Graph& graph, std::span<const Ref> outputs,
                   const std::function<Input(Input)>& rebind) {
    Kernel kernel;
    kernel.outputs.assign(outputs.begin(), outputs.end());
    Instructions code = gather(graph.code(), graph.reachable(outputs), kernel.outputs);
    const std::vector<bool> merged = contract_multiply_adds(code, kernel.outputs);

    std::vector<Ref> order;
    for (Ref ref = 0; ref < code.size(); ++ref) {
        if (code[ref].op == Op::constant) {
            order.push_back(ref);
            kernel.constants.push_back(code[ref].value);
        }
    }
    for (const bool varying : {false, true}) {
        kernel.first_varying = order.size();
        for (Ref ref = 0; ref < code.size(); ++ref)
            if (code[ref].varying == varying && code[ref].op != Op::constant && !merged[ref])
                order.push_back(ref);
    }
    kernel.code = gather(code, order, kernel.outputs);

    std::vector<bool> hoisted(kernel.code.size());
    for (Instruction& instruction : kernel.code) {
        if (instruction.op == Op::lookup || instruction.op == Op::sweep)
            kernel.table = graph.table();
        // x86 returns the second operand for a NaN, so with the bound there a clamp never gives NaN.
        if ((instruction.op == Op::min || instruction.op == Op::max) &&
            !kernel.code[instruction.args[0]].varying && kernel.code[instruction.args[1]].varying)
            std::swap(instruction.args[0], instruction.args[1]);
        if (instruction.op == Op::input && rebind)
            instruction.input = rebind(instruction.input);
        for (const Ref operand : instruction.operands())
            hoisted[operand] = hoisted[operand] || instruction.varying;
        if (instruction.op == Op::carry)
            hoisted[instruction.next()] = true;
    }
    for (const Ref output : kernel.outputs)
        hoisted[output] = true;
    for (Ref ref = 0; ref < kernel.first_varying; ++ref)
        if (hoisted[ref])
            kernel.hoisted.push_back(ref);
    kernel.host_code = HostCode(kernel.uniform_code(), kernel.hoisted);
    return kernel;
}

Ref copy_instruction(Graph& graph, const Instruction& instruction, std::span<const Ref> copies) {
    if (instruction.op == Op::constant)
        return graph.constant(instruction.type, instruction.value);
    if (instruction.op == Op::input)
        return graph.input(instruction.type, instruction.input);
    std::array<Ref, max_operands> operands{};
    std::ranges::transform(instruction.operands(), operands.begin(), [&](Ref ref) { return copies[ref]; });
    return graph.apply(instruction.op, std::span(operands).first(instruction.operands().size()));
}

Kernel make_host_kernel(std::initializer_list<Float> outputs) {
    std::vector<Ref> refs;
    for (const Float output : outputs)
        refs.push_back(output.ref);
    return make_kernel(graph(), refs);
}

void Kernel::run_on_host(std::span<const double> uniforms, std::span<double> values) const {
    std::copy(constants.begin(), constants.end(), values.begin());
    host_code.run(uniform_code(), table, uniforms, values);
}

void HostEvaluator::run(std::span<const double> uniforms) { kernel_->run_on_host(uniforms, values_); }

void evaluate_on_host(const Kernel& kernel, std::span<const double> uniforms, std::span<double> outputs) {
    thread_local std::vector<double> values;
    values.resize(std::max(values.size(), kernel.host_code.values()));
    kernel.run_on_host(uniforms, values);
    assert(outputs.size() <= kernel.outputs.size());
    for (size_t i = 0; i < outputs.size(); ++i) {
        assert(kernel.outputs[i] < kernel.first_varying);
        outputs[i] = values[kernel.outputs[i]];
    }
}

uint32_t HostEvaluator::hoisted_bits(size_t index) const {
    const Ref ref = kernel_->hoisted[index];
    return to_bits(kernel_->code[ref].type, values_[ref]);
}

Kernel expand_fused(Op op) {
    assert(is_fused(op));
    Graph graph;
    const Tracing tracing(graph);
    const auto real = [&](uint32_t i) -> Float {
        return Recorded{graph.input(Type::real, {Bank::attribute, i})};
    };
    const auto word = [&](uint32_t i) -> Word {
        return Recorded{graph.input(Type::word, {Bank::attribute, i})};
    };
    const auto results = [&]() -> std::vector<Ref> {
        // clang-format off
        switch (op) {
        case Op::sin: return {fused_sin(real(0)).ref};
        case Op::cos: return {fused_cos(real(0)).ref};
        case Op::exp2: return {fused_exp2(real(0)).ref};
        case Op::log2: return {fused_log2(real(0)).ref};
        case Op::atan2: return {fused_atan2(real(0), real(1)).ref};
        case Op::hash: return {fused_hash(word(0), word(1)).ref};
        case Op::random: return {fused_random(word(0), word(1)).ref};
        case Op::pack_channels: return {fused_pack_channels(real(0), real(1)).ref};
        case Op::noise: return {fused_noise(real(0), real(1), real(2), word(3)).ref};
        default: break;
        }
        // clang-format on
        const Triple curl = fused_curl(real(0), real(1), real(2), word(3), real(4));
        return {curl.x.ref, curl.y.ref, curl.z.ref};
    };
    return make_kernel(graph, results());
}

std::string to_text(const Kernel& kernel, const std::function<std::string(Input)>& name_of_input) {
    const auto name = [&](Ref ref) {
        const Instruction& instruction = kernel.code[ref];
        if (instruction.op == Op::constant)
            return fmt::format("{:.10g}", instruction.value);
        if (instruction.op == Op::input)
            return name_of_input(instruction.input);
        return fmt::format("{}{}", instruction.varying ? 'v' : 'u', ref);
    };
    std::string text;
    for (Ref ref = 0; ref < kernel.code.size(); ++ref) {
        const Instruction& instruction = kernel.code[ref];
        if (instruction.operands().empty())
            continue;
        text += fmt::format("    {} = {}", name(ref), info(instruction.op).name);
        for (const Ref operand : instruction.operands())
            text += ' ' + name(operand);
        if (instruction.op == Op::carry)
            text += fmt::format(", then {}, {} times", name(instruction.next()), instruction.value);
        text += '\n';
    }
    text += "    return";
    for (const Ref output : kernel.outputs)
        text += ' ' + name(output);
    return text + '\n';
}

} // namespace mote::ir
