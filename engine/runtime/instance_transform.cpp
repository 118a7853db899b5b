#include "runtime/instance_transform.hpp"

#include <cassert>
#include <cmath>
#include <utility>

namespace mote {
namespace {

using InstanceAxes = std::array<Point, 3>;

double dot_product(const Point& a, const Point& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
Point cross_product(const Point& a, const Point& b) {
    return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}
Point scaled(const Point& a, double factor) { return {a[0] * factor, a[1] * factor, a[2] * factor}; }

// Returns the quaternion of the shortest rotation between two sets of axes of the same handedness. Building
// it from its largest component makes a half turn as accurate as any other (Shepperd 1978, "Quaternion from
// rotation matrix").
std::pair<Point, double> quaternion_between(const InstanceAxes& from, const InstanceAxes& to) {
    const auto m = [&](size_t row, size_t column) {
        return to[0][row] * from[0][column] + to[1][row] * from[1][column] + to[2][row] * from[2][column];
    };
    const double trace = m(0, 0) + m(1, 1) + m(2, 2);
    const Point skew{m(2, 1) - m(1, 2), m(0, 2) - m(2, 0), m(1, 0) - m(0, 1)};
    const size_t largest = m(0, 0) >= std::max(m(1, 1), m(2, 2)) ? 0 : m(1, 1) >= m(2, 2) ? 1 : 2;
    Point vector = skew;
    double real = 1 + trace;
    if (m(largest, largest) > trace) {
        real = skew[largest];
        for (size_t axis = 0; axis < 3; ++axis)
            vector[axis] = m(axis, largest) + m(largest, axis) + (axis == largest ? 1 - trace : 0);
    }
    const double factor = std::copysign(1 / std::sqrt(dot_product(vector, vector) + real * real), real);
    return {scaled(vector, factor), real * factor};
}

} // namespace

bool InstanceTransform::is_mirrored() const {
    return dot_product(cross_product(axes[0], axes[1]), axes[2]) < 0;
}

PathSegment PathSegment::between(const InstanceTransform& from, const InstanceTransform& to, double seconds) {
    assert(seconds > 0);
    PathSegment segment{to, seconds};
    for (size_t axis = 0; axis < 3; ++axis)
        segment.velocity.linear[axis] = (to.origin[axis] - from.origin[axis]) / seconds;
    if (from.axes != to.axes) {
        if (from.is_mirrored() != to.is_mirrored())
            return segment;
        const auto [vector, real] = quaternion_between(from.axes, to.axes);
        if (const double length = std::sqrt(dot_product(vector, vector)); length > 0)
            segment.velocity.angular = scaled(vector, 2 * std::atan2(length, real) / (length * seconds));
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

PathSegment::Arc PathSegment::arc() const {
    const double sign = end.is_mirrored() ? -1 : 1;
    const auto [vector, real] = quaternion_between({{{sign, 0, 0}, {0, sign, 0}, {0, 0, sign}}}, end.axes);
    const double rate = std::sqrt(dot_product(velocity.angular, velocity.angular));
    const Point pivot = scaled(velocity.angular, rate > 0 ? 1 / rate : 0),
                across = cross_product(pivot, vector);
    return {{vector[0], vector[1], vector[2], real},
            {pivot[0] * real + across[0], pivot[1] * real + across[1], pivot[2] * real + across[2],
             -dot_product(pivot, vector)},
            rate / 2};
}

} // namespace mote
