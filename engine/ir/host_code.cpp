#include "ir/host_code.hpp"

#include "ir/evaluate.hpp"

#include <cassert>

namespace mote::ir {

HostCode::HostCode(std::span<const Instruction> code, std::span<const Ref> needed)
    : first_extra_(static_cast<Ref>(code.size())) {
    const Ref one = first_extra_, minus_one = first_extra_ + 1, minus_zero = first_extra_ + 2;
    std::vector<int> uses(code.size());
    for (const Instruction& instruction : code)
        for (const Ref operand : instruction.operands())
            ++uses[operand];
    for (const Ref ref : needed)
        ++uses[ref];

    for (Ref ref = 0; ref < code.size(); ++ref) {
        const Op op = code[ref].op;
        const Ref a = code[ref].args[0], b = code[ref].args[1];
        const Ref last = steps_.empty() ? other_op : steps_.back().result;
        if (op == Op::input)
            inputs_.emplace_back(ref, code[ref].input.index);
        else if (op == Op::add && (a == last || b == last) && code[last].op == Op::mul && uses[last] == 1)
            steps_.back() = {ref, steps_.back().a, steps_.back().b, a == last ? b : a};
        else if (op == Op::add || op == Op::sub)
            steps_.push_back({ref, b, op == Op::add ? one : minus_one, a});
        else if (op == Op::mul || op == Op::neg)
            steps_.push_back({ref, a, op == Op::mul ? b : minus_one, minus_zero});
        else if (op != Op::constant)
            steps_.push_back({ref, other_op, 0, 0});
    }
}

void HostCode::run(std::span<const Instruction> code, const LookupTable& table,
                   std::span<const double> uniforms, std::span<double> values) const {
    assert(code.size() == first_extra_ && values.size() >= this->values());
    values[first_extra_] = 1;
    values[first_extra_ + 1] = -1;
    values[first_extra_ + 2] = -0.0;
    for (const auto& [ref, uniform] : inputs_) {
        assert(uniform < uniforms.size());
        values[ref] = uniforms[uniform];
    }
    for (const auto [result, a, b, c] : steps_) {
        if (a != other_op)
            values[result] = values[a] * values[b] + values[c];
        else
            evaluate(code.first(result + 1), table, uniforms, values, result);
    }
}

} // namespace mote::ir
