#include "ir/analysis.hpp"
#include "ir/evaluate.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>

namespace mote::ir {
namespace {

constexpr Interval unknown_flag{0, 1};

Interval hull(std::initializer_list<double> values) {
    if (std::any_of(values.begin(), values.end(), [](double value) { return std::isnan(value); }))
        return {};
    return {std::min(values), std::max(values)};
}

Interval product(Interval a, Interval b) {
    const auto times = [](double x, double y) { return x == 0 || y == 0 ? 0 : x * y; };
    return hull({times(a.low, b.low), times(a.low, b.high), times(a.high, b.low), times(a.high, b.high)});
}

Interval magnitude(Interval a) { return {std::max({a.low, -a.high, 0.0}), std::max(-a.low, a.high)}; }

Interval bounds_of(const Instruction& instruction, Interval a, Interval b, Interval c) {
    const Op op = instruction.op;
    switch (op) {
    case Op::add:
    case Op::min:
    case Op::max:
    case Op::floor:
    case Op::exp2:
    case Op::log2:
    case Op::both:
    case Op::either: // These never fall as an operand rises.
        return hull({evaluate(op, {a.low, b.low}), evaluate(op, {a.high, b.high})});
    case Op::sub:
    case Op::neg:
    case Op::invert:
    case Op::less:
    case Op::less_equal:
        return hull({evaluate(op, {a.low, b.high}), evaluate(op, {a.high, b.low})});
    case Op::mul:
        return instruction.args[0] == instruction.args[1] ? product(magnitude(a), magnitude(a))
                                                          : product(a, b);
    case Op::div:
        return b.low > 0 || b.high < 0 ? product(a, {1 / b.high, 1 / b.low}) : Interval{};
    case Op::abs:
        return magnitude(a);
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
        return {-16, 16}; // Four corners, each at its peak and with the longest vector, come to 15.1.
    case Op::atan2:
        return {-pi, pi};
    case Op::random:
        return {0, 1};
    case Op::to_real:
        return a.low >= 0 && a.high < 0x1p31 ? a : Interval{-0x1p31, 0x1p31};
    default:
        return {};
    }
}

// `fract` and `mod` are x - floor(x / d)·d, which is small however large x is. Returns d.
std::optional<Float> remainder_divisor(const Instruction& instruction) {
    if (instruction.op != Op::sub)
        return {};
    const Ref x = instruction.args[0];
    const Instruction taken = graph()[instruction.args[1]];
    if (taken.op == Op::floor && taken.args[0] == x)
        return Float(1);
    for (size_t side = 0; taken.op == Op::mul && side < 2; ++side) {
        const Instruction whole = graph()[taken.args[side]], quotient = graph()[whole.args[0]];
        const Ref divisor = taken.args[1 - side];
        if (whole.op == Op::floor && quotient.op == Op::div && quotient.args[0] == x &&
            quotient.args[1] == divisor)
            return Float(Recorded{divisor});
    }
    return {};
}

} // namespace

Interval bounds(Float x, const std::function<Interval(Input)>& input_bounds) {
    std::unordered_map<Ref, Interval> known;
    const auto of = [&](Ref ref) {
        return graph().is_constant(ref) ? hull({graph()[ref].value}) : known[ref];
    };
    for (const Ref ref : graph().reachable({&x.ref, 1})) {
        const Instruction instruction = graph()[ref];
        if (instruction.op == Op::input)
            known[ref] = input_bounds(instruction.input);
        else if (const auto divisor = remainder_divisor(instruction))
            known[ref] = hull({0, of(divisor->ref).low, of(divisor->ref).high});
        else
            known[ref] = bounds_of(instruction, of(instruction.args[0]), of(instruction.args[1]),
                                   of(instruction.args[2]));
    }
    return of(x.ref);
}

bool reads_any(std::span<const Ref> roots, const std::function<bool(Input)>& is_sought) {
    const std::vector<Ref> refs = graph().reachable(roots);
    return std::any_of(refs.begin(), refs.end(), [&](Ref ref) {
        return graph()[ref].op == Op::input && is_sought(graph()[ref].input);
    });
}

} // namespace mote::ir
