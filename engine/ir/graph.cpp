#include "ir/graph.hpp"

#include "format/limits.hpp"
#include "ir/evaluate.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cassert>
#include <cmath>
#include <utility>

namespace mote::ir {

namespace {

// Of what tells instructions apart; the rest follows from it.
uint32_t hash_of(const Instruction& instruction) {
    uint64_t hash = std::bit_cast<uint64_t>(instruction.value) + static_cast<uint64_t>(instruction.op);
    const auto mix = [&](uint64_t part) { hash = (hash ^ (hash >> 29U) ^ part) * 0x9E3779B97F4A7C15U; };
    mix(instruction.input.index);
    for (const Ref operand : instruction.operands())
        mix(operand);
    return static_cast<uint32_t>(hash >> 32U);
}

// Constants are compared by their bits, so that a NaN equals itself.
bool are_same(const Instruction& a, const Instruction& b) {
    return a.op == b.op && a.args == b.args && a.type == b.type && a.input == b.input &&
           a.time_dependent == b.time_dependent &&
           std::bit_cast<uint64_t>(a.value) == std::bit_cast<uint64_t>(b.value);
}

} // namespace

void Graph::spend(size_t operations) const {
    operations_left_ -= static_cast<int64_t>(operations);
    if (operations_left_ < 0)
        throw CodeLimitError(fmt::format("compiling the effect takes more than the limit of {} operations",
                                         limits::compile_operations));
    if (code_.size() > limits::emitter_instructions)
        throw CodeLimitError(fmt::format("the emitter needs more than the limit of {} instructions",
                                         limits::emitter_instructions));
}

Ref& Graph::slot_of(const Instruction& instruction) {
    const size_t mask = known_.size() - 1;
    size_t slot = hash_of(instruction) & mask;
    while (known_[slot] != none && !are_same(code_[known_[slot]], instruction))
        slot = (slot + 1) & mask;
    return known_[slot];
}

Ref Graph::intern(const Instruction& instruction) {
    if (code_.empty())
        code_.emplace_back(); // See `constant`.
    if (2 * code_.size() > known_.size()) {
        known_.assign(std::max<size_t>(4 * known_.size(), 4096), none);
        code_.reserve(known_.size() / 2 + 1);
        for (Ref ref = 0; ref < code_.size(); ++ref)
            slot_of(code_[ref]) = ref;
    }
    Ref& ref = slot_of(instruction);
    const bool is_new = ref == none;
    if (is_new) {
        ref = static_cast<Ref>(code_.size());
        code_.push_back(instruction);
    }
    constexpr size_t cost_of_new = 16; // It takes memory, and will be copied into kernels.
    spend(is_new ? cost_of_new : 1);
    return ref;
}

Ref Graph::constant(Type type, double value) {
    // A traced value starts as 0, so that is most of what is asked for. It comes first, and needs no search.
    if (type == Type::real && value == 0 && !code_.empty()) {
        spend(1);
        return 0;
    }
    Instruction instruction;
    instruction.type = type;
    instruction.value = value == 0 ? 0 : value; // No negative zero.
    return intern(instruction);
}

Ref Graph::input(Type type, Input input, bool is_clock) {
    return intern({.op = Op::input,
                   .type = type,
                   .varying = input.bank != Bank::uniform,
                   .time_dependent = is_clock,
                   .input = input});
}

uint32_t Graph::add_table(std::span<const float> values) {
    spend(values.size() / 4);
    table_.insert(table_.end(), values.begin(), values.end());
    return static_cast<uint32_t>(table_.size() - values.size());
}

Ref Graph::apply(Op op, std::span<const Ref> operands) {
    assert(operands.size() == info(op).operands);
    Instruction instruction;
    instruction.op = op;
    instruction.type = op == Op::select ? code_[operands[1]].type : info(op).type;
    std::copy(operands.begin(), operands.end(), instruction.args.begin());
    if (info(op).commutes && instruction.args[0] > instruction.args[1])
        std::swap(instruction.args[0], instruction.args[1]);

    // A constant cannot hold three results, and the host does not have the table.
    bool all_constant = op != Op::curl && op != Op::lookup;
    instruction.varying = op == Op::lookup;
    std::array<double, max_operands> values{};
    for (size_t i = 0; i < operands.size(); ++i) {
        const Instruction& operand = code_[operands[i]];
        instruction.varying |= operand.varying;
        instruction.time_dependent |= operand.time_dependent;
        all_constant &= operand.op == Op::constant;
        values[i] = operand.value;
    }
    if (all_constant)
        return constant(instruction.type, evaluate(op, values));
    const Ref simpler = simplified(instruction);
    return simpler != none ? simpler : intern(instruction);
}

bool Graph::is_within(Op limit, Ref value, double bound, int depth) const {
    const Instruction& instruction = code_[value];
    if (instruction.op == Op::constant)
        return limit == Op::max ? instruction.value >= bound : instruction.value <= bound;
    const auto operand = [&](size_t i) {
        return depth > 0 && is_within(limit, instruction.args[i], bound, depth - 1);
    };
    if (instruction.op == limit)
        return operand(0) || operand(1);
    const bool keeps_sign = instruction.op == Op::mul && limit == Op::max && bound == 0;
    return (instruction.op == Op::min || instruction.op == Op::max || keeps_sign) && operand(0) && operand(1);
}

// Assumes finite operands (x·0 is 0), which is what lets an identity rotation or an absent force cost
// nothing.
Ref Graph::simplified(const Instruction& instruction) {
    const Ref a = instruction.args[0], b = instruction.args[1], c = instruction.args[2];
    const auto without = [&](double identity) {
        return is_constant(a, identity) ? b : is_constant(b, identity) ? a : none;
    };
    const auto has = [&](double value) { return is_constant(a, value) || is_constant(b, value); };

    switch (instruction.op) {
    case Op::add:
        if (without(0) == none && (code_[a].op == Op::neg || code_[b].op == Op::neg))
            return code_[b].op == Op::neg ? apply(Op::sub, {a, code_[b].args[0]})
                                          : apply(Op::sub, {b, code_[a].args[0]});
        return without(0);
    case Op::word_add:
    case Op::word_xor:
        return without(0);
    case Op::sub:
        if (a == b)
            return constant(Type::real, 0);
        return is_constant(b, 0) ? a : is_constant(a, 0) ? apply(Op::neg, {b}) : none;
    case Op::mul:
        if (has(0))
            return constant(Type::real, 0);
        if (const Ref factor = is_constant(a) ? a : b, other = factor == a ? b : a;
            is_constant(factor) && !has(1) && code_[other].op == Op::mul) {
            // Two constant factors become one, unless a float could not hold that.
            const Ref first = code_[other].args[0], second = code_[other].args[1],
                      inner = is_constant(first) ? first : second;
            if (const double product = code_[factor].value * code_[inner].value;
                is_constant(inner) && std::abs(product) > 1e-9 && std::abs(product) < 1e9)
                return apply(Op::mul, {inner == first ? second : first, constant(Type::real, product)});
        }
        return has(-1) ? apply(Op::neg, {without(-1)}) : without(1);
    case Op::div:
        return is_constant(b, 1) || is_constant(a, 0) ? a : none;
    case Op::neg:
    case Op::invert:
        return code_[a].op == instruction.op ? code_[a].args[0] : none;
    case Op::min:
    case Op::max:
        if (is_constant(a) && is_within(instruction.op, b, code_[a].value))
            return b;
        return a == b || (is_constant(b) && is_within(instruction.op, a, code_[b].value)) ? a : none;
    case Op::both:
        return has(0) ? constant(Type::flag, 0) : a == b ? a : without(1);
    case Op::either:
        return has(1) ? constant(Type::flag, 1) : a == b ? a : without(0);
    case Op::equal: {
        // A comparison that the expression language turned into 1 or 0, on its way back to a flag.
        const Ref tested = without(0);
        if (tested == none || code_[tested].op != Op::select)
            return none;
        const auto args = code_[tested].args;
        return is_constant(args[1], 1) && is_constant(args[2], 0) ? apply(Op::invert, {args[0]}) : none;
    }
    case Op::select:
        if (code_[a].op == Op::invert)
            return apply(Op::select, {code_[a].args[0], c, b});
        return b == c || is_constant(a, 1) ? b : is_constant(a, 0) ? c : none;
    default:
        return none;
    }
}

std::vector<Ref> Graph::reachable(std::span<const Ref> roots) const {
    is_seen_.resize(code_.size());
    std::vector<Ref> found;
    const auto visit = [&](Ref ref) {
        if (std::exchange(is_seen_[ref], 1) == 0)
            found.push_back(ref);
    };
    std::for_each(roots.begin(), roots.end(), visit);
    for (size_t next = 0; next < found.size();)
        for (const Ref operand : code_[found[next++]].operands())
            visit(operand);
    for (const Ref ref : found)
        is_seen_[ref] = 0;
    spend(2 * found.size());
    std::sort(found.begin(), found.end());
    return found;
}

} // namespace mote::ir
