#pragma once

#include "ir/math.hpp"

#include <functional>
#include <limits>

// Questions about a value in the graph that is being traced.
namespace mote::ir {

struct Interval {
    double low = -std::numeric_limits<double>::infinity();
    double high = std::numeric_limits<double>::infinity();
};

// Holds every value that x can take while each input stays within its own interval.
Interval bounds(Float x, const std::function<Interval(Input)>& input_bounds);

// How fast x changes with the input `variable`. At a kink, the slope on the far side.
Float derivative(Float x, Float variable);
Vec3 derivative(Vec3 v, Float variable);

bool reads_any(std::span<const Ref> roots, const std::function<bool(Input)>& is_sought);

} // namespace mote::ir
