#include "ir/loop.hpp"

#include <algorithm>

namespace mote::ir {

Loop::Loop(uint32_t count) : count_(count), id_(graph().add_loop()), index_(carry(0)) {
    assert(count > 0);
    set_next(index_, index_ + 1);
}

Float Loop::carry(Float initial) const { return Recorded{graph().carry(id_, count_, initial.ref)}; }

void Loop::set_next(Vec3 carried, Vec3 next) {
    for (size_t axis = 0; axis < 3; ++axis)
        set_next(carried[axis], next[axis]);
}

Float Loop::maximum(Float initial, Float value) const {
    const Float largest = carry(initial);
    set_next(largest, max(largest, value));
    return result(largest);
}

std::vector<LoopPhase> loop_phases(const Kernel& kernel) {
    std::vector<LoopPhase> phases;
    for (const Instruction& instruction : kernel.code) {
        const bool is_after = instruction.op == Op::loop_result ||
                              std::ranges::any_of(instruction.operands(), [&](Ref operand) {
                                  return phases[operand] == LoopPhase::after;
                              });
        assert(!is_after || instruction.loop == 0);
        phases.push_back(is_after                ? LoopPhase::after
                         : instruction.loop != 0 ? LoopPhase::inside
                                                 : LoopPhase::before);
    }
    return phases;
}

std::map<uint16_t, uint32_t> loop_counts(const Kernel& kernel) {
    std::map<uint16_t, uint32_t> counts;
    for (const Instruction& instruction : kernel.code)
        if (instruction.op == Op::carry)
            counts[instruction.loop] = static_cast<uint32_t>(instruction.value);
    return counts;
}

Kernel unroll(const Kernel& kernel) {
    Graph flat(kernel.table);
    const std::vector<LoopPhase> phases = loop_phases(kernel);
    std::vector<Ref> copies(kernel.code.size()), outputs(kernel.outputs.size());
    const auto copy = [&](const Instruction& instruction) {
        const Ref first = copies[instruction.args[0]];
        if (instruction.op == Op::carry || instruction.op == Op::loop_result)
            return first;
        if (instruction.op != Op::element)
            return copy_instruction(flat, instruction, copies);
        return flat.input(Type::real, {Bank::attribute,
                                       flat[first].input.index +
                                           static_cast<uint32_t>(flat[copies[instruction.args[1]]].value)});
    };
    const auto copy_where = [&](const auto& is_wanted) {
        for (Ref ref = 0; ref < kernel.code.size(); ++ref)
            if (is_wanted(kernel.code[ref], phases[ref]))
                copies[ref] = copy(kernel.code[ref]);
    };

    copy_where([](const Instruction&, LoopPhase phase) { return phase == LoopPhase::before; });
    copy_where([](const Instruction& instruction, LoopPhase) { return instruction.op == Op::carry; });
    for (const auto& entry : loop_counts(kernel)) {
        const uint16_t loop = entry.first;
        for (uint32_t iteration = 0; iteration < entry.second; ++iteration) {
            copy_where([&](const Instruction& i, LoopPhase) { return i.loop == loop && i.op != Op::carry; });
            for (size_t slot = 0; slot < outputs.size(); ++slot) {
                if (kernel.code[kernel.outputs[slot]].loop == loop) {
                    outputs[slot + iteration] = copies[kernel.outputs[slot]];
                    slot += entry.second - 1;
                }
            }
            const std::vector<Ref> previous = copies;
            for (Ref ref = 0; ref < kernel.code.size(); ++ref)
                if (kernel.code[ref].op == Op::carry && kernel.code[ref].loop == loop)
                    copies[ref] = previous[kernel.code[ref].next()];
        }
    }
    copy_where([](const Instruction&, LoopPhase phase) { return phase == LoopPhase::after; });
    for (size_t slot = 0; slot < outputs.size(); ++slot)
        if (phases[kernel.outputs[slot]] != LoopPhase::inside)
            outputs[slot] = copies[kernel.outputs[slot]];
    return make_kernel(flat, outputs);
}

} // namespace mote::ir
