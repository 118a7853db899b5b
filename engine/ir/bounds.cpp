#include "ir/analysis.hpp"
#include "ir/evaluate.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>

namespace mote::ir {
namespace {

constexpr Interval unknown_flag{0, 1};

// Returns the smallest interval that contains the values, or an unbounded one if any is NaN.
Interval hull(std::initializer_list<double> values) {
    if (std::any_of(values.begin(), values.end(), [](double value) { return std::isnan(value); }))
        return {};
    return {std::min(values), std::max(values)};
}

Interval product(Interval a, Interval b) {
    const auto times = [](double x, double y) { return x == 0 || y == 0 ? 0 : x * y; };
    return hull({times(a.low, b.low), times(a.low, b.high), times(a.high, b.low), times(a.high, b.high)});
}

// `b` must not contain 0. Multiplying by its reciprocal instead would bound floor(49 / 49) by 0.
Interval quotient(Interval a, Interval b) {
    const auto over = [](double x, double y) { return std::isinf(y) ? 0 : x / y; };
    return hull({over(a.low, b.low), over(a.low, b.high), over(a.high, b.low), over(a.high, b.high)});
}

Interval absolute(Interval a) { return {std::max({a.low, -a.high, 0.0}), std::max(-a.low, a.high)}; }

Interval bounds_of(const Instruction& instruction, Interval a, Interval b, Interval c) {
    const Op op = instruction.op;
    switch (op) {
    case Op::add:
    case Op::min:
    case Op::max:
    case Op::floor:
    case Op::exp2:
    case Op::log2:
    case Op::flag_and:
    case Op::flag_or: // These ops are non-decreasing in each operand.
        return hull({evaluate(op, {a.low, b.low}), evaluate(op, {a.high, b.high})});
    case Op::sub:
    case Op::neg:
    case Op::flag_not:
    case Op::less:
    case Op::less_equal: // These ops are monotonic, in opposite directions in their two operands.
        return hull({evaluate(op, {a.low, b.high}), evaluate(op, {a.high, b.low})});
    case Op::mul:
        return instruction.args[0] == instruction.args[1] ? product(absolute(a), absolute(a)) : product(a, b);
    case Op::div:
    case Op::exact_div:
        return b.low > 0 || b.high < 0 ? quotient(a, b) : Interval{};
    case Op::abs:
        return absolute(a);
    case Op::sqrt:
        return hull({std::sqrt(std::max(a.low, 0.0)), std::sqrt(a.high)});
    case Op::select:
        return a.low == 1 ? b : a.high == 0 ? c : hull({b.low, b.high, c.low, c.high});
    case Op::equal:
        return a.high < b.low || b.high < a.low ? Interval{0, 0} : unknown_flag;
    case Op::sin:
    case Op::cos:
    case Op::noise:
        return {-1, 1};
    case Op::curl:
    case Op::second:
    case Op::third:
        return {-16, 16}; // The four simplex corners contribute at most 15.1 in total.
    case Op::atan2:
        return {-pi, pi};
    case Op::random:
        return {0, 1};
    case Op::channel:
        return graph()[instruction.args[0]].op == Op::sample ? Interval{0, 65504}
                                                             : Interval{}; // A half float.
    case Op::to_real:
        return a.low >= 0 && a.high < 0x1p31 ? a : Interval{-0x1p31, 0x1p31};
    default:
        return {};
    }
}

// Recognises x - floor(x / d)·d, the form of `fract` and `mod`, and returns d. Plain interval arithmetic
// would miss that the result is bounded by d.
std::optional<Float> remainder_divisor(const Instruction& instruction) {
    if (instruction.op != Op::sub)
        return {};
    const Ref x = instruction.args[0];
    const Instruction subtrahend = graph()[instruction.args[1]];
    if (subtrahend.op == Op::floor && subtrahend.args[0] == x)
        return Float(1);
    for (size_t side = 0; subtrahend.op == Op::mul && side < 2; ++side) {
        const Instruction rounded = graph()[subtrahend.args[side]], division = graph()[rounded.args[0]];
        const Ref divisor = subtrahend.args[1 - side];
        if (rounded.op == Op::floor && division.op == Op::exact_div && division.args[0] == x &&
            division.args[1] == divisor)
            return Float(Recorded{divisor});
    }
    return {};
}

} // namespace

Interval bounds(Float x, const std::function<Interval(Input)>& input_bounds) {
    std::unordered_map<Ref, Interval> intervals;
    const auto interval_of = [&](Ref ref) {
        return graph().is_constant(ref) ? hull({graph()[ref].value}) : intervals[ref];
    };
    for (const Ref ref : graph().reachable({&x.ref, 1})) {
        const Instruction instruction = graph()[ref];
        if (instruction.op == Op::input)
            intervals[ref] = input_bounds(instruction.input);
        else if (const auto divisor = remainder_divisor(instruction))
            intervals[ref] = hull({0, interval_of(divisor->ref).low, interval_of(divisor->ref).high});
        else
            intervals[ref] = bounds_of(instruction, interval_of(instruction.args[0]),
                                       interval_of(instruction.args[1]), interval_of(instruction.args[2]));
    }
    return interval_of(x.ref);
}

bool reads_any(std::span<const Ref> roots, const std::function<bool(Input)>& predicate) {
    const std::vector<Ref> refs = graph().reachable(roots);
    return std::any_of(refs.begin(), refs.end(), [&](Ref ref) {
        return graph()[ref].op == Op::input && predicate(graph()[ref].input);
    });
}

std::vector<Ref> substitute(std::span<const Ref> roots, std::unordered_map<Ref, Ref> replacements) {
    const auto replacement = [&](Ref ref) {
        const auto found = replacements.find(ref);
        return found != replacements.end() ? found->second : ref;
    };
    for (const Ref ref : graph().reachable(roots)) {
        const Instruction instruction = graph()[ref];
        auto operands = instruction.args;
        std::ranges::transform(instruction.operands(), operands.begin(), replacement);
        if (operands != instruction.args && !replacements.contains(ref))
            replacements[ref] =
                graph().apply(instruction.op, std::span(operands).first(instruction.operands().size()));
    }
    std::vector<Ref> results(roots.size());
    std::ranges::transform(roots, results.begin(), replacement);
    return results;
}

} // namespace mote::ir
