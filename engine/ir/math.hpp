#pragma once

#include "ir/traced.hpp"

// Functions of traced values. Each is defined for every finite argument, so that no back end is left
// to choose its own answer.
namespace mote::ir {

inline constexpr double pi = 3.14159265358979323846;
inline constexpr double min_divisor = 1e-30; // Keeps a divisor off zero.

inline Float square(Float x) { return x * x; }
inline Float clamp(Float x, Float low, Float high) { return min(max(x, low), high); }
inline Float saturate(Float x) { return clamp(x, 0, 1); }
inline Float mix(Float a, Float b, Float share) { return a + (b - a) * share; }
inline Float radians(Float degrees) { return degrees * (pi / 180); }
inline Float indicator(Flag flag) { return select(flag, Float(1), Float(0)); }
inline Flag is_true(Float x) { return !equal(x, 0); }
Float sign(Float x);
Float fract(Float x);
Float mod(Float x, Float divisor); // Has the divisor's sign, as in GLSL.
Float smoothstep(Float low, Float high, Float x);

Float sin(Float x);
Float cos(Float x);
Float atan2(Float y, Float x);
Float asin(Float x); // The argument is clamped to ±1.
Float acos(Float x);
Float exp2(Float x);
Float log2(Float x); // Below 1e-37, that of 1e-37.
Float exp(Float x);
Float log(Float x);
Float pow(Float base,
          Float exponent); // A negative base counts as 0, unless the exponent is a whole constant.

// Between linear light and sRGB levels.
Float to_srgb(Float light);
Float from_srgb(Float level);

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
inline Vec3 mix(Vec3 a, Vec3 b, Float share) { return a + (b - a) * share; }
inline bool is_identical(Vec3 a, Vec3 b) {
    return a.x.ref == b.x.ref && a.y.ref == b.y.ref && a.z.ref == b.z.ref;
}
Vec3 cross(Vec3 a, Vec3 b);
Vec3 select(Flag flag, Vec3 a, Vec3 b);
Vec3 normalize(Vec3 a); // Zero stays zero.
Vec3 normalize_or(Vec3 a, Vec3 fallback);

Float noise(Vec3 point, Word seed);            // Smooth, within ±1.
Vec3 curl(Vec3 point, Word seed, Float phase); // Divergence-free, with an RMS length of 1.

// By its columns: where the three axes end up.
struct Rotation {
    Vec3 x{1, 0, 0}, y{0, 1, 0}, z{0, 0, 1};

    Vec3 operator()(Vec3 v) const { return x * v.x + y * v.y + z * v.z; }
    Vec3 apply_inverse(Vec3 v) const { return {dot(x, v), dot(y, v), dot(z, v)}; }
    Rotation compose(const Rotation& first) const {
        return {(*this)(first.x), (*this)(first.y), (*this)(first.z)};
    }

    static Rotation from_degrees(Vec3 angles); // About Z, then X, then Y: roll, pitch, yaw.
    static Rotation from_y_to(Vec3 unit);
};

struct Pose {
    Rotation rotation;
    Vec3 origin;

    Vec3 operator()(Vec3 point) const { return rotation(point) + origin; }
    Vec3 apply_inverse(Vec3 point) const { return rotation.apply_inverse(point - origin); }
    Pose compose(const Pose& first) const {
        return {rotation.compose(first.rotation), (*this)(first.origin)};
    }

    // Whether the two are computed by the same code.
    bool operator==(const Pose& other) const {
        return is_identical(origin, other.origin) && is_identical(rotation.x, other.rotation.x) &&
               is_identical(rotation.y, other.rotation.y) && is_identical(rotation.z, other.rotation.z);
    }
};

} // namespace mote::ir
