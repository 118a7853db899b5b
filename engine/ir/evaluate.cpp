#include "ir/evaluate.hpp"

#include <algorithm>
#include <bit>
#include <cassert>
#include <cmath>

namespace mote::ir {
namespace {

// Truncates toward zero. NaN and values out of range give INT_MIN, as the x86 conversion does.
uint32_t truncate_to_word(double x) {
    return std::abs(x) < 0x1p31 ? static_cast<uint32_t>(static_cast<int32_t>(x)) : 0x80000000U;
}

// The fused functions, compiled for scalar floats.
namespace scalar {

using Float = float;
using Word = uint32_t;
using Flag = bool;
using std::abs, std::floor, std::max, std::min, std::sqrt;

Float mul_add(Float a, Float b, Float c) { return a * b + c; }
Float neg_mul_add(Float a, Float b, Float c) { return c - a * b; }
Float to_real(Word word) { return static_cast<Float>(static_cast<int32_t>(word)); }
Word to_word(Float x) { return truncate_to_word(x); }
Word real_bits(Float x) { return std::bit_cast<Word>(x); }
Float from_bits(Word word) { return std::bit_cast<Float>(word); }
template <class T>
T select(Flag flag, T a, T b) {
    return flag ? a : b;
}

#include "ir/fused_math.inl"

} // namespace scalar

// operand(i) returns the value of operand i. This is inlined because it takes a large part of a small
// emitter's frame time.
template <class Operand>
[[gnu::always_inline]] inline double evaluate_op(Op op, const Operand& operand, int result) {
    const double a = operand(0), b = operand(1), c = operand(2);
    const auto word = [&](size_t i) { return static_cast<uint32_t>(operand(i)); };
    const auto real = [&](size_t i) { return static_cast<float>(operand(i)); };
    const auto flag = [](bool condition) { return condition ? 1.0 : 0.0; };

    // clang-format off
    switch (op) {
    case Op::add: return a + b;
    case Op::sub: return a - b;
    case Op::mul: return a * b;
    case Op::div: case Op::exact_div: return a / b;
    case Op::mul_add: return a * b + c;
    case Op::neg_mul_add: return c - a * b;
    case Op::neg: return -a;
    case Op::abs: return std::abs(a);
    case Op::min: return std::min(a, b);
    case Op::max: return std::max(a, b);
    case Op::floor: return std::floor(a);
    case Op::sqrt: return std::sqrt(a);
    case Op::inverse_sqrt: return 1 / std::sqrt(a);
    case Op::less: return flag(a < b);
    case Op::less_equal: return flag(a <= b);
    case Op::equal: return flag(a == b);
    case Op::flag_and: return flag(a != 0 && b != 0);
    case Op::flag_or: return flag(a != 0 || b != 0);
    case Op::flag_not: return flag(a == 0);
    case Op::select: return a != 0 ? b : c;
    case Op::word_add: return word(0) + word(1);
    case Op::word_sub: return word(0) - word(1);
    case Op::word_mul: return static_cast<uint32_t>(uint64_t{word(0)} * word(1));
    case Op::word_and: return word(0) & word(1);
    case Op::word_xor: return word(0) ^ word(1);
    case Op::shift_left: return word(0) << (word(1) & 31U);
    case Op::shift_right: return word(0) >> (word(1) & 31U);
    case Op::to_real: return static_cast<int32_t>(word(0));
    case Op::to_word: return truncate_to_word(a);
    case Op::real_bits: return scalar::real_bits(real(0));
    case Op::from_bits: return scalar::from_bits(word(0));
    case Op::sin: return std::sin(a);
    case Op::cos: return std::cos(a);
    case Op::exp2: return std::exp2(a);
    case Op::log2: return std::log2(a);
    case Op::atan2: return std::atan2(a + 0.0, b + 0.0); // Adding 0 turns -0 into 0, as the back ends do.
    case Op::hash: return scalar::fused_hash(word(0), word(1));
    case Op::random: return scalar::fused_random(word(0), word(1));
    case Op::pack_channels: return scalar::fused_pack_channels(real(0), real(1));
    case Op::noise: return scalar::fused_noise(real(0), real(1), real(2), word(3));
    // clang-format on
    case Op::curl: {
        const scalar::Triple curl = scalar::fused_curl(real(0), real(1), real(2), word(3), real(4));
        return result == 0 ? curl.x : result == 1 ? curl.y : curl.z;
    }
    case Op::lookup:
    case Op::constant:
    case Op::input:
    case Op::second:
    case Op::third:
    case Op::carry:
    case Op::element:
    case Op::loop_result:
    case Op::sample:
    case Op::vector:
    case Op::sweep:
    case Op::channel: // A sweep on the host misses.
        break;
    }
    return 0;
}

} // namespace

double evaluate(Op op, const Operands& operands, int result) {
    return evaluate_op(
        op, [&](size_t i) { return operands[i]; }, result);
}

void evaluate(std::span<const Instruction> code, const LookupTable& table, std::span<const double> uniforms,
              std::span<double> values, size_t first) {
    assert(values.size() >= code.size());
    for (size_t i = first; i < code.size(); ++i) {
        const Instruction& instruction = code[i];
        assert(!instruction.varying);
        if (instruction.op == Op::input) {
            assert(instruction.input.index < uniforms.size());
            values[i] = uniforms[instruction.input.index];
        } else if (instruction.op == Op::constant) {
            values[i] = instruction.value;
        } else if (instruction.op == Op::lookup) {
            values[i] = table->at(static_cast<size_t>(values[instruction.args[0]]));
        } else {
            const int result = instruction.op == Op::second ? 1 : instruction.op == Op::third ? 2 : 0;
            const Instruction& source = result > 0 ? code[instruction.args[0]] : instruction;
            values[i] = evaluate_op(
                source.op, [&](size_t operand) { return values[source.args[operand]]; }, result);
        }
    }
}

} // namespace mote::ir
