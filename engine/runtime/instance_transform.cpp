#include "runtime/instance_transform.hpp"

#include <cassert>
#include <cmath>

namespace mote {
namespace {

using InstanceAxes = std::array<Point, 3>;

double dot_product(const Point& a, const Point& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
Point cross_product(const Point& a, const Point& b) {
    return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}
Point scaled(const Point& a, double factor) { return {a[0] * factor, a[1] * factor, a[2] * factor}; }
bool is_mirrored(const InstanceAxes& axes) {
    return dot_product(cross_product(axes[0], axes[1]), axes[2]) < 0;
}

// Returns the axis times the angle of the shortest rotation between two sets of axes. It goes through a
// quaternion, built from its largest component so that a half turn is as accurate as any other (Shepperd
// 1978, "Quaternion from rotation matrix").
Point rotation_vector(const InstanceAxes& from, const InstanceAxes& to) {
    const auto m = [&](size_t row, size_t column) {
        return to[0][row] * from[0][column] + to[1][row] * from[1][column] + to[2][row] * from[2][column];
    };
    const double trace = m(0, 0) + m(1, 1) + m(2, 2);
    const Point skew{m(2, 1) - m(1, 2), m(0, 2) - m(2, 0), m(1, 0) - m(0, 1)};
    const size_t largest = m(0, 0) >= std::max(m(1, 1), m(2, 2)) ? 0 : m(1, 1) >= m(2, 2) ? 1 : 2;
    // The quaternion (vector, real), times an arbitrary factor.
    Point vector = skew;
    double real = 1 + trace;
    if (m(largest, largest) > trace) {
        real = skew[largest];
        for (size_t axis = 0; axis < 3; ++axis)
            vector[axis] = m(axis, largest) + m(largest, axis) + (axis == largest ? 1 - trace : 0);
    }
    const double length = std::sqrt(dot_product(vector, vector));
    return length > 0 ? scaled(vector, std::copysign(2 * std::atan2(length, std::abs(real)) / length, real))
                      : Point{};
}

} // namespace

PathSegment PathSegment::between(const InstanceTransform& from, const InstanceTransform& to, double seconds) {
    assert(seconds > 0);
    PathSegment segment{to, seconds};
    for (size_t axis = 0; axis < 3; ++axis)
        segment.velocity.linear[axis] = (to.origin[axis] - from.origin[axis]) / seconds;
    if (from.axes != to.axes) {
        if (is_mirrored(from.axes) != is_mirrored(to.axes))
            return segment;
        segment.velocity.angular = scaled(rotation_vector(from.axes, to.axes), 1 / seconds);
    }
    segment.scale_rate = (to.scale - from.scale) / seconds;
    return segment;
}

InstanceTransform PathSegment::before_end(double seconds) const {
    InstanceTransform transform = end;
    for (size_t axis = 0; axis < 3; ++axis)
        transform.origin[axis] -= velocity.linear[axis] * seconds;
    transform.scale = std::max(end.scale - scale_rate * seconds, 0.0);

    if (const double rate = std::sqrt(dot_product(velocity.angular, velocity.angular)); rate > 0) {
        // Rodrigues' rotation formula.
        const Point pivot = scaled(velocity.angular, 1 / rate);
        const double sine = std::sin(-rate * seconds), versine = 1 - std::cos(rate * seconds);
        for (Point& direction : transform.axes) {
            const Point across = cross_product(pivot, direction), inward = cross_product(pivot, across);
            for (size_t axis = 0; axis < 3; ++axis)
                direction[axis] += across[axis] * sine + inward[axis] * versine;
        }
    }
    return transform;
}

} // namespace mote
