#pragma once

#include "ir/math.hpp"

#include <functional>
#include <limits>
#include <unordered_map>

// Static analyses and rewrites of values in the graph that is being traced.
namespace mote::ir {

struct Interval {
    double low = -std::numeric_limits<double>::infinity();
    double high = std::numeric_limits<double>::infinity();
};

// Returns an interval that contains every value of x while each input stays within its own interval. Uses
// interval arithmetic (Moore 1966, "Interval Analysis"), so the result may be wider than the true range.
Interval bounds(Float x, const std::function<Interval(Input)>& input_bounds);

// Returns the derivative of x with respect to the input `variable`, by forward-mode automatic
// differentiation. Where `min` or `max` switches operands, the result is the right-hand derivative.
Float derivative(Float x, Float variable);
Vec3 derivative(Vec3 v, Float variable);
// Returns the rate of change of x while each input changes at the rate that `rate_of` gives for it.
Float directional_derivative(Float x, const std::function<Float(Ref)>& rate_of);

// Returns whether any of `roots` depends on an input that satisfies `predicate`.
bool reads_any(std::span<const Ref> roots, const std::function<bool(Input)>& predicate);

// Returns `roots` as they are with each key of `replacements` replaced by its value.
std::vector<Ref> substitute(std::span<const Ref> roots, std::unordered_map<Ref, Ref> replacements);

} // namespace mote::ir
