#pragma once

#include "runtime/simulator.hpp"

namespace mote {

// Where a host has put an effect.
struct InstanceTransform {
    Point origin{};
    // The directions of the effect's X, Y and Z axes: orthonormal, and left-handed if the effect is mirrored.
    std::array<Point, 3> axes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    double scale = 1; // Never negative.

    bool is_mirrored() const;
    bool operator==(const InstanceTransform& other) const = default;
};

// In world axes.
struct InstanceVelocity {
    Point linear{};  // Of the instance's origin, in m/s.
    Point angular{}; // The axis of rotation times the rate, in radians per second.

    bool operator==(const InstanceVelocity&) const = default;
};

// A transform that changes at a constant rate: linearly in position and scale, and by spherical linear
// interpolation in rotation (Shoemake 1985, "Animating rotation with quaternion curves").
struct PathSegment {
    // Returns the segment that takes `seconds` from one transform to another, by the shorter rotation. No
    // rotation leads to a mirror image, so if only one end is mirrored, `to`'s axes and scale hold
    // throughout.
    static PathSegment between(const InstanceTransform& from, const InstanceTransform& to, double seconds);
    InstanceTransform before_end(double seconds) const;

    // The rotation as an arc of unit quaternions (x, y, z, w); see Uniform::quaternion.
    struct Arc {
        std::array<double, 4> end, tangent;
        double rate;
    };
    Arc arc() const;

    InstanceTransform end;
    double duration = 0; // Seconds.
    InstanceVelocity velocity = {};
    double scale_rate = 0; // Per second.
};

} // namespace mote
