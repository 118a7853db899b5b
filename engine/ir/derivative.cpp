#include "ir/analysis.hpp"

#include <algorithm>
#include <numbers>
#include <unordered_map>

namespace mote::ir {
namespace {

using Derivatives = std::array<Float, max_operands>;

// Noise has no analytic derivative in the IR, so this takes a central difference along the direction in which
// its arguments change.
Float central_difference(const Instruction& noise, Op result, const Derivatives& derivatives) {
    Float speed_squared = 0;
    for (const Float rate : derivatives)
        speed_squared += square(rate);
    const Float step = 0.004 / sqrt(max(speed_squared, min_divisor));
    const auto sample = [&](Float distance) -> Float {
        std::array<Ref, max_operands> args = noise.args;
        for (size_t i = 0; i < noise.operands().size(); ++i)
            if (!is_zero(derivatives[i]))
                args[i] = (Float(Recorded{args[i]}) + derivatives[i] * distance).ref;
        const Ref first = graph().apply(noise.op, std::span(args).first(noise.operands().size()));
        return result == noise.op ? Recorded{first} : record(result, {first});
    };
    return (sample(step) - sample(-step)) / (2 * step);
}

// Applies the chain rule to one instruction. `self` is its value, and `d` holds the derivatives of its
// operands.
Float differentiate(const Instruction& instruction, Op result, Float self, const Derivatives& d) {
    const Float a = Recorded{instruction.args[0]}, b = Recorded{instruction.args[1]};
    // clang-format off
    switch (instruction.op) {
    case Op::add: return d[0] + d[1];
    case Op::sub: return d[0] - d[1];
    case Op::mul: return d[0] * b + a * d[1];
    case Op::div: case Op::exact_div: return (d[0] - self * d[1]) / b;
    case Op::neg: return -d[0];
    case Op::abs: return select(a < 0, -d[0], d[0]);
    case Op::min: return select(equal(a, b), min(d[0], d[1]), select(a < b, d[0], d[1]));
    case Op::max: return select(equal(a, b), max(d[0], d[1]), select(a < b, d[1], d[0]));
    case Op::sqrt: return d[0] / max(2 * self, 1e-6);
    case Op::select: return select(Flag(Recorded{instruction.args[0]}), d[1], d[2]);
    case Op::sin: return d[0] * Float(record(Op::cos, {a.ref}));
    case Op::cos: return -d[0] * Float(record(Op::sin, {a.ref}));
    case Op::exp2: return d[0] * self * std::numbers::ln2;
    case Op::log2: return d[0] * std::numbers::log2e / a;
    case Op::atan2: return (d[0] * b - d[1] * a) / max(a * a + b * b, min_divisor);
    case Op::noise:
    case Op::curl: return central_difference(instruction, result, d);
    default: return 0; // The remaining ops are treated as piecewise constant.
    }
    // clang-format on
}

} // namespace

Float directional_derivative(Float x, const std::function<Float(Ref)>& rate_of) {
    std::unordered_map<Ref, Float> derivatives;
    for (const Ref ref : graph().reachable({&x.ref, 1})) {
        Instruction instruction = graph()[ref];
        const Op result = instruction.op;
        if (result == Op::input)
            derivatives[ref] = rate_of(ref);
        if (result == Op::second || result == Op::third)
            instruction = graph()[instruction.args[0]];
        Derivatives operands;
        for (size_t i = 0; i < instruction.operands().size(); ++i)
            operands[i] = derivatives[instruction.args[i]];
        if (!std::all_of(operands.begin(), operands.end(), is_zero))
            derivatives[ref] = differentiate(instruction, result, Recorded{ref}, operands);
    }
    return derivatives[x.ref];
}

Float derivative(Float x, Float variable) {
    return directional_derivative(x, [&](Ref input) { return Float(input == variable.ref ? 1 : 0); });
}

Vec3 derivative(Vec3 v, Float variable) {
    return {derivative(v.x, variable), derivative(v.y, variable), derivative(v.z, variable)};
}

} // namespace mote::ir
