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

// Hashes the fields that identify an instruction. The multiplier is 2^64 over the golden ratio (Fibonacci
// hashing; Knuth, The Art of Computer Programming, vol. 3, section 6.4).
uint32_t hash_instruction(const Instruction& instruction) {
    uint64_t hash = std::bit_cast<uint64_t>(instruction.value) + static_cast<uint64_t>(instruction.op);
    const auto mix = [&](uint64_t part) { hash = (hash ^ (hash >> 29U) ^ part) * 0x9E3779B97F4A7C15U; };
    mix(instruction.input.index);
    for (const Ref operand : instruction.operands())
        mix(operand);
    return static_cast<uint32_t>(hash >> 32U);
}

// Constants are compared by their bits, so that a NaN equals itself.
bool are_equivalent(const Instruction& a, const Instruction& b) {
    return a.op == b.op && a.args == b.args && a.type == b.type && a.input == b.input &&
           a.time_dependent == b.time_dependent &&
           std::bit_cast<uint64_t>(a.value) == std::bit_cast<uint64_t>(b.value);
}

} // namespace

void Graph::charge(size_t operations) const {
    operations_left_ -= static_cast<int64_t>(operations);
    if (operations_left_ < 0)
        throw CodeLimitError(fmt::format("compiling the effect takes more than the limit of {} operations",
                                         limits::compile_operations));
    if (code_.size() > limits::emitter_instructions)
        throw CodeLimitError(fmt::format("the emitter needs more than the limit of {} instructions",
                                         limits::emitter_instructions));
}

Ref& Graph::find_slot(const Instruction& instruction) {
    const size_t mask = hash_table_.size() - 1;
    size_t slot = hash_instruction(instruction) & mask;
    while (hash_table_[slot] != none && !are_equivalent(code_[hash_table_[slot]], instruction))
        slot = (slot + 1) & mask;
    return hash_table_[slot];
}

Ref Graph::intern(const Instruction& instruction) {
    if (code_.empty())
        code_.emplace_back(); // Instruction 0 is the constant 0; see `constant`.
    if (2 * code_.size() > hash_table_.size()) {
        hash_table_.assign(std::max<size_t>(4 * hash_table_.size(), 4096), none);
        code_.reserve(hash_table_.size() / 2 + 1);
        for (Ref ref = 0; ref < code_.size(); ++ref)
            find_slot(code_[ref]) = ref;
    }
    Ref& ref = find_slot(instruction);
    const bool is_new = ref == none;
    if (is_new) {
        ref = static_cast<Ref>(code_.size());
        code_.push_back(instruction);
    }
    constexpr size_t cost_of_new = 16; // A new instruction takes memory and will be copied into kernels.
    charge(is_new ? cost_of_new : 1);
    return ref;
}

Ref Graph::constant(Type type, double value) {
    // Traced values default to 0, so it is by far the most common constant. It is always instruction 0 and
    // needs no search.
    if (type == Type::real && value == 0 && !code_.empty()) {
        charge(1);
        return 0;
    }
    Instruction instruction;
    instruction.type = type;
    instruction.value = value == 0 ? 0 : value; // Normalises -0 to 0.
    return intern(instruction);
}

Ref Graph::input(Type type, Input input, bool is_time) {
    return intern({.op = Op::input,
                   .type = type,
                   .varying = input.bank != Bank::uniform,
                   .time_dependent = is_time,
                   .per_pixel = input.bank == Bank::pixel,
                   .input = input});
}

uint32_t Graph::add_table(std::span<const float> values) {
    charge(values.size() / 4);
    assert(table_ == own_table_);
    own_table_->insert(own_table_->end(), values.begin(), values.end());
    return static_cast<uint32_t>(own_table_->size() - values.size());
}

uint32_t Graph::add_table(const std::shared_ptr<const std::vector<float>>& values) {
    for (const auto& [known, first] : shared_tables_)
        if (known == values)
            return first;
    return shared_tables_.emplace_back(values, add_table(*values)).second;
}

uint16_t Graph::add_loop() {
    if (loops_ == UINT16_MAX)
        throw CodeLimitError(fmt::format("the emitter needs more than the limit of {} loops", loops_));
    return ++loops_;
}

Ref Graph::carry(uint16_t loop, uint32_t iterations, Ref initial) {
    assert(code_[initial].loop == 0 && code_[initial].type == Type::real);
    // The unique input index keeps two carried values with the same start apart.
    const auto self = static_cast<Ref>(code_.size());
    return intern({.op = Op::carry,
                   .varying = true,
                   .loop = loop,
                   .args = {initial, self},
                   .value = static_cast<double>(iterations),
                   .input = {Bank::uniform, self}});
}

void Graph::set_next(Ref carry, Ref next) {
    assert(code_[carry].op == Op::carry && (code_[next].loop == 0 || code_[next].loop == code_[carry].loop));
    code_[carry].args[1] = next;
}

Ref Graph::apply(Op op, std::span<const Ref> operands) {
    assert(operands.size() == info(op).operands);
    assert(std::ranges::all_of(operands, [&](Ref ref) { return ref < code_.size(); }));
    assert(op != Op::select ||
           (code_[operands[0]].type == Type::flag && code_[operands[1]].type == code_[operands[2]].type));
    assert((op != Op::second && op != Op::third) || code_[operands[0]].op == Op::curl);
    Instruction instruction;
    instruction.op = op;
    instruction.type = op == Op::select ? code_[operands[1]].type : info(op).type;
    std::copy(operands.begin(), operands.end(), instruction.args.begin());
    if (info(op).commutes && instruction.args[0] > instruction.args[1])
        std::swap(instruction.args[0], instruction.args[1]);

    // `curl` is not folded because a constant cannot hold three results, and only a back end can run the
    // others.
    instruction.per_pixel = op == Op::sample;
    instruction.varying = op == Op::sample || op == Op::vector;
    bool all_constant = op != Op::curl && !instruction.varying;
    std::array<double, max_operands> values{};
    for (size_t i = 0; i < operands.size(); ++i) {
        const Instruction& operand = code_[operands[i]];
        instruction.varying |= operand.varying;
        instruction.time_dependent |= operand.time_dependent;
        instruction.per_pixel |= operand.per_pixel;
        assert(instruction.loop == 0 || operand.loop == 0 || instruction.loop == operand.loop);
        instruction.loop = op == Op::loop_result ? 0 : std::max(instruction.loop, operand.loop);
        all_constant &= operand.op == Op::constant;
        values[i] = operand.value;
    }
    if (all_constant)
        return constant(instruction.type,
                        op == Op::lookup ? table_->at(static_cast<size_t>(values[0])) : evaluate(op, values));
    const Ref simpler = simplify(instruction);
    return simpler != none ? simpler : intern(instruction);
}

bool Graph::is_bounded_by(Op limit, Ref value, double bound, int depth) const {
    const Instruction& instruction = code_[value];
    if (instruction.op == Op::constant)
        return limit == Op::max ? instruction.value >= bound : instruction.value <= bound;
    const auto operand = [&](size_t i) {
        return depth > 0 && is_bounded_by(limit, instruction.args[i], bound, depth - 1);
    };
    if (instruction.op == limit)
        return operand(0) || operand(1);
    const bool keeps_sign = instruction.op == Op::mul && limit == Op::max && bound == 0;
    return (instruction.op == Op::min || instruction.op == Op::max || keeps_sign) && operand(0) && operand(1);
}

// These rules assume finite operands (x·0 is 0), so that an identity rotation or an absent force compiles to
// nothing.
Ref Graph::simplify(const Instruction& instruction) {
    const Ref a = instruction.args[0], b = instruction.args[1], c = instruction.args[2];
    const auto operand_besides = [&](double identity) {
        return is_constant(a, identity) ? b : is_constant(b, identity) ? a : none;
    };
    const auto has_constant = [&](double value) { return is_constant(a, value) || is_constant(b, value); };

    switch (instruction.op) {
    case Op::add:
        if (operand_besides(0) == none && (code_[a].op == Op::neg || code_[b].op == Op::neg))
            return code_[b].op == Op::neg ? apply(Op::sub, {a, code_[b].args[0]})
                                          : apply(Op::sub, {b, code_[a].args[0]});
        return operand_besides(0);
    case Op::word_add:
    case Op::word_xor:
        return operand_besides(0);
    case Op::sub:
        if (a == b)
            return constant(Type::real, 0);
        return is_constant(b, 0) ? a : is_constant(a, 0) ? apply(Op::neg, {b}) : none;
    case Op::mul:
        if (has_constant(0))
            return constant(Type::real, 0);
        if (const Ref factor = is_constant(a) ? a : b, other = factor == a ? b : a;
            is_constant(factor) && !has_constant(1) && code_[other].op == Op::mul) {
            // Merges two constant factors, unless their product is too extreme for a float.
            const Ref first = code_[other].args[0], second = code_[other].args[1],
                      inner = is_constant(first) ? first : second;
            if (const double product = code_[factor].value * code_[inner].value;
                is_constant(inner) && std::abs(product) > 1e-9 && std::abs(product) < 1e9)
                return apply(Op::mul, {inner == first ? second : first, constant(Type::real, product)});
        }
        return has_constant(-1) ? apply(Op::neg, {operand_besides(-1)}) : operand_besides(1);
    case Op::div:
    case Op::exact_div:
        return is_constant(b, 1) || is_constant(a, 0) ? a : none;
    case Op::floor:
        // Rounding would turn a GPU's division error into a whole unit.
        if (code_[a].op != Op::div)
            return none;
        return apply(Op::floor, {apply(Op::exact_div, {code_[a].args[0], code_[a].args[1]})});
    case Op::neg:
    case Op::flag_not:
        return code_[a].op == instruction.op ? code_[a].args[0] : none;
    case Op::min:
    case Op::max:
        if (is_constant(a) && is_bounded_by(instruction.op, b, code_[a].value))
            return b;
        return a == b || (is_constant(b) && is_bounded_by(instruction.op, a, code_[b].value)) ? a : none;
    case Op::flag_and:
        return has_constant(0) ? constant(Type::flag, 0) : a == b ? a : operand_besides(1);
    case Op::flag_or:
        return has_constant(1) ? constant(Type::flag, 1) : a == b ? a : operand_besides(0);
    case Op::equal: {
        // The expression language represents a condition as select(flag, 1, 0). Comparing that with 0 is
        // !flag.
        const Ref tested = operand_besides(0);
        if (tested == none || code_[tested].op != Op::select)
            return none;
        const auto args = code_[tested].args;
        return is_constant(args[1], 1) && is_constant(args[2], 0) ? apply(Op::flag_not, {args[0]}) : none;
    }
    case Op::select:
        if (code_[a].op == Op::flag_not)
            return apply(Op::select, {code_[a].args[0], c, b});
        return b == c || is_constant(a, 1) ? b : is_constant(a, 0) ? c : none;
    default:
        return none;
    }
}

std::vector<Ref> Graph::reachable(std::span<const Ref> roots) const {
    visited_.resize(code_.size());
    std::vector<Ref> found;
    const auto visit = [&](Ref ref) {
        if (std::exchange(visited_[ref], 1) == 0)
            found.push_back(ref);
    };
    std::for_each(roots.begin(), roots.end(), visit);
    for (size_t next = 0; next < found.size();) {
        const Instruction& instruction = code_[found[next++]];
        std::ranges::for_each(instruction.operands(), visit);
        if (instruction.op == Op::carry)
            visit(instruction.next());
    }
    for (const Ref ref : found)
        visited_[ref] = 0;
    charge(2 * found.size());
    std::sort(found.begin(), found.end());
    return found;
}

} // namespace mote::ir
