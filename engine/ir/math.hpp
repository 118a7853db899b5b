#pragma once

#include "ir/traced.hpp"

#include <cassert>

// Maths on traced values. Each function is defined for every finite argument, so no result depends on a back
// end's undefined behaviour.
namespace mote::ir {

inline constexpr double pi = 3.14159265358979323846;
inline constexpr double min_divisor = 1e-30; // Clamping a divisor to this avoids division by zero.

inline Float square(Float x) { return x * x; }
inline Float clamp(Float x, Float low, Float high) { return min(max(x, low), high); }
inline Float saturate(Float x) { return clamp(x, 0, 1); }
inline Float mix(Float a, Float b, Float t) { return a + (b - a) * t; }
inline Float radians(Float degrees) { return degrees * (pi / 180); }
inline Float indicator(Flag flag) { return select(flag, Float(1), Float(0)); }
inline Flag is_true(Float x) { return !equal(x, 0); }
Float sign(Float x);
Float fract(Float x);
Float mod(Float x, Float divisor); // The result has the divisor's sign, as in GLSL. A divisor of 0 gives 0.
Float smoothstep(Float low, Float high, Float x);

Float sin(Float x);
Float cos(Float x);
Float atan2(Float y, Float x);
Float asin(Float x); // The argument is clamped to ±1.
Float acos(Float x);
Float exp2(Float x);
Float log2(Float x); // The argument is clamped to at least 1e-37.
Float exp(Float x);
Float log(Float x);
// A negative base is treated as 0, unless the exponent is an integer constant.
Float pow(Float base, Float exponent);

// Convert one colour channel between linear and sRGB encoding.
Float to_srgb(Float linear);
Float from_srgb(Float encoded);
// Returns the nearest IEEE 754 half float in the low 16 bits. The magnitude is clamped to 65,504.
Word to_half(Float x);

// Counter-based random numbers: the result depends only on the key and the stream.
Word hash(Word key, Word stream);
Float random(Word key, Word stream); // Uniform in [0, 1).

struct Vec3 {
    Float x, y, z;

    Float& operator[](size_t axis) { return axis == 0 ? x : axis == 1 ? y : z; }
    Float operator[](size_t axis) const { return axis == 0 ? x : axis == 1 ? y : z; }
};

inline Vec3 operator+(Vec3 a, Vec3 b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
inline Vec3 operator-(Vec3 a, Vec3 b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
inline Vec3 operator*(Vec3 a, Vec3 b) { return {a.x * b.x, a.y * b.y, a.z * b.z}; }
inline Vec3 operator-(Vec3 a) { return {-a.x, -a.y, -a.z}; }
inline Vec3 operator*(Vec3 a, Float s) { return {a.x * s, a.y * s, a.z * s}; }
inline Vec3 operator/(Vec3 a, Float s) { return a * (1 / s); }
inline Vec3& operator+=(Vec3& a, Vec3 b) { return a = a + b; }
inline Vec3& operator-=(Vec3& a, Vec3 b) { return a = a - b; }
inline Float dot(Vec3 a, Vec3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
inline Float length(Vec3 a) { return sqrt(dot(a, a)); }
inline Vec3 mix(Vec3 a, Vec3 b, Float t) { return a + (b - a) * t; }
// Returns whether two vectors are the same IR values, and so are equal for all inputs.
inline bool is_identical(Vec3 a, Vec3 b) {
    return a.x.ref == b.x.ref && a.y.ref == b.y.ref && a.z.ref == b.z.ref;
}
Vec3 cross(Vec3 a, Vec3 b);
Vec3 select(Flag flag, Vec3 a, Vec3 b);
Vec3 normalize(Vec3 a);                   // A zero vector stays zero.
Vec3 normalize_or(Vec3 a, Vec3 fallback); // Returns `fallback` for a zero vector.

Float noise(Vec3 point, Word seed);            // Simplex noise within ±1.
Vec3 curl(Vec3 point, Word seed, Float phase); // Divergence-free curl noise with an RMS length of 1.

// A matrix, stored as columns: the images of the three axes. It is a rotation or a reflection, unless a
// particle's `pose` has scaled it.
struct Rotation {
    Vec3 x{1, 0, 0}, y{0, 1, 0}, z{0, 0, 1};
    bool is_orthonormal = true;

    Vec3 operator()(Vec3 v) const { return x * v.x + y * v.y + z * v.z; }
    Vec3 apply_inverse(Vec3 v) const; // A singular matrix gives zero.
    Float determinant() const { return dot(cross(x, y), z); }
    // Returns the rotation that applies `first` and then this one.
    Rotation compose(const Rotation& first) const {
        return {(*this)(first.x), (*this)(first.y), (*this)(first.z), is_orthonormal && first.is_orthonormal};
    }

    // Converts Euler angles, applied about Z, then X, then Y (roll, pitch, yaw).
    static Rotation from_degrees(Vec3 angles);
    static Rotation from_scale(Vec3 scale);
    // Rodrigues' rotation formula, for a unit axis and an angle in radians.
    static Rotation about(Vec3 unit, Float angle);
    // Returns a rotation that maps +Y to a unit vector.
    static Rotation from_y_to(Vec3 unit);
};

// A transform: a rotation followed by a translation.
struct Pose {
    Rotation rotation;
    Vec3 origin;

    Vec3 operator()(Vec3 point) const { return rotation(point) + origin; }
    Vec3 apply_inverse(Vec3 point) const { return rotation.apply_inverse(point - origin); }
    Pose compose(const Pose& first) const {
        return {rotation.compose(first.rotation), (*this)(first.origin)};
    }

    // Returns whether two poses are the same IR values.
    bool operator==(const Pose& other) const {
        return is_identical(origin, other.origin) && is_identical(rotation.x, other.rotation.x) &&
               is_identical(rotation.y, other.rotation.y) && is_identical(rotation.z, other.rotation.z);
    }
};

// The value of an expression or field: a scalar, or a vector of up to four components.
struct Tuple {
    size_t width = 1;
    std::array<Float, 4> components;

    Tuple(Float number = 0) : components{number} {}
    Tuple(Vec3 vector) : width(3), components{vector.x, vector.y, vector.z} {}

    // A scalar is broadcast to every component.
    Float operator[](size_t index) const { return components[width == 1 ? 0 : index]; }
    Vec3 vec3() const { return {(*this)[0], (*this)[1], (*this)[2]}; }

    // Builds a tuple from component(0), component(1), ...
    template <class Component>
    static Tuple of(size_t width, Component component) {
        assert(width >= 1 && width <= 4);
        Tuple result;
        result.width = width;
        for (size_t i = 0; i < width; ++i)
            result.components[i] = component(i);
        return result;
    }
};

} // namespace mote::ir
