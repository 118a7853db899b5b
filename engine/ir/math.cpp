#include "ir/math.hpp"

#include <cmath>
#include <numbers>

namespace mote::ir {
namespace {

// The periods of `fused_noise` and `fused_curl`, in space and in phase.
constexpr double noise_period = 768;
constexpr double curl_phase_period = 1024;

struct Split {
    Float uniform, varying;
};

// Splits x into a uniform term and a varying term, as far as x is linear in its time-dependent values.
Split split(Float x, int depth) {
    const Instruction instruction = graph()[x.ref];
    if (!instruction.varying)
        return {x, 0};
    if (!instruction.time_dependent || depth == 0)
        return {0, x};
    const Float a = Recorded{instruction.args[0]}, b = Recorded{instruction.args[1]};
    const bool a_varies = graph()[a.ref].varying, b_varies = graph()[b.ref].varying;

    if (instruction.op == Op::add || instruction.op == Op::sub) {
        const Split left = split(a, depth - 1), right = split(b, depth - 1);
        const Float sign = instruction.op == Op::add ? 1 : -1;
        return {left.uniform + right.uniform * sign, left.varying + right.varying * sign};
    }
    const auto scaled = [&](Float operand, Float factor) {
        const Split terms = split(operand, depth - 1);
        return Split{terms.uniform * factor, terms.varying * factor};
    };
    if (instruction.op == Op::neg)
        return scaled(a, -1);
    if (instruction.op == Op::mul && a_varies != b_varies)
        return a_varies ? scaled(a, b) : scaled(b, a);
    if (instruction.op == Op::div && !b_varies)
        return scaled(a, 1 / b);
    if (instruction.op == Op::exact_div && !b_varies) {
        // Only an integer is split off and the rest stays one division, so an integer quotient stays exact.
        const Split dividend = split(a, depth - 1);
        const Float whole =
            graph()[dividend.uniform.ref].time_dependent ? floor(dividend.uniform / b + 0.5) : 0;
        return {whole, exact_div((dividend.uniform - whole * b) + dividend.varying, b)};
    }
    return {0, x};
}

// Range reduction for the argument of a periodic function. In `sin(time + position.x)`, a float would lose
// the position after some hours. This subtracts whole periods from the uniform term, which the host computes
// in double precision.
Float reduce_range(Float x, Float period) {
    if (!graph()[x.ref].time_dependent || graph()[period.ref].varying)
        return x;
    const Split terms = split(x, 12);
    if (!graph()[terms.uniform.ref].time_dependent)
        return x;
    return (terms.uniform - floor(terms.uniform / period + 0.5) * period) + terms.varying;
}

// A uniform argument needs no range reduction, because the host evaluates the function in double precision.
Float reduce_if_varying(Float x, Float period) {
    return graph()[x.ref].varying ? reduce_range(x, period) : x;
}

// Exponentiation by squaring.
Float integer_power(Float base, unsigned exponent) {
    Float result = 1;
    for (; exponent > 0; exponent >>= 1U, base = square(base))
        if ((exponent & 1U) != 0)
            result *= base;
    return result;
}

} // namespace

Float sign(Float x) { return indicator(x > 0) - indicator(x < 0); }

Float fract(Float x) {
    x = reduce_if_varying(x, 1);
    return x - floor(x);
}

Float mod(Float x, Float divisor) {
    x = reduce_if_varying(x, divisor);
    return select(equal(divisor, 0), 0, x - floor(exact_div(x, divisor)) * divisor);
}

Float smoothstep(Float low, Float high, Float x) {
    const Float t = select(equal(low, high), indicator(x >= high), saturate((x - low) / (high - low)));
    return t * t * (3 - 2 * t);
}

// The sRGB transfer functions of IEC 61966-2-1.
Float to_srgb(Float linear) {
    return select(linear > 0.0031308, 1.055 * pow(linear, 1 / 2.4) - 0.055, linear * 12.92);
}
Float from_srgb(Float encoded) {
    return select(encoded > 0.04045, pow((encoded + 0.055) / 1.055, 2.4), encoded / 12.92);
}

Float sin(Float x) { return record(Op::sin, {reduce_if_varying(x, 2 * pi).ref}); }
Float cos(Float x) { return record(Op::cos, {reduce_if_varying(x, 2 * pi).ref}); }
Float atan2(Float y, Float x) { return record(Op::atan2, {y.ref, x.ref}); }
Float asin(Float x) { return atan2(x, sqrt(max((1 - x) * (1 + x), 0))); }
Float acos(Float x) { return atan2(sqrt(max((1 - x) * (1 + x), 0)), x); }
Float exp2(Float x) { return record(Op::exp2, {x.ref}); }
Float log2(Float x) { return record(Op::log2, {max(x, 1e-37).ref}); }
Float exp(Float x) { return exp2(x * std::numbers::log2e); }
Float log(Float x) { return log2(x) * std::numbers::ln2; }

Float pow(Float base, Float exponent) {
    // A constant multiple of 1/2 expands into products and a square root.
    const double halves = constant_value(exponent).value_or(0.25) * 2;
    if (halves != std::floor(halves) || std::abs(halves) > 128)
        return select(base <= 0 && exponent > 0, 0, exp2(exponent * log2(base)));
    const auto count = static_cast<unsigned>(std::abs(halves));
    Float result = integer_power(base, count / 2);
    if (count % 2 == 1)
        result *= sqrt(max(base, 0));
    return halves < 0 ? 1 / result : result;
}

Word to_half(Float x) {
    const Float magnitude = min(abs(x), 65'504);
    // Adding this rounds the mantissa, and changes the exponent's bias from 127 to 15.
    constexpr uint32_t rebias = 0x1000U - (112U << 23U);
    const Word bits =
        select(magnitude < 0x1p-14, to_word(magnitude * 0x1p24 + 0.5), (real_bits(magnitude) + rebias) >> 13);
    return bits ^ ((real_bits(x) >> 16) & 0x8000U);
}

Word hash(Word key, Word stream) { return record(Op::hash, {key.ref, stream.ref}); }
Float random(Word key, Word stream) { return record(Op::random, {key.ref, stream.ref}); }

Vec3 cross(Vec3 a, Vec3 b) { return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x}; }

Vec3 select(Flag flag, Vec3 a, Vec3 b) {
    return {select(flag, a.x, b.x), select(flag, a.y, b.y), select(flag, a.z, b.z)};
}

Vec3 normalize(Vec3 a) { return a / sqrt(max(dot(a, a), min_divisor)); }
Vec3 normalize_or(Vec3 a, Vec3 fallback) { return select(dot(a, a) < min_divisor, fallback, normalize(a)); }

Float noise(Vec3 point, Word seed) {
    return record(Op::noise,
                  {reduce_range(point.x, noise_period).ref, reduce_range(point.y, noise_period).ref,
                   reduce_range(point.z, noise_period).ref, seed.ref});
}

Vec3 curl(Vec3 point, Word seed, Float phase) {
    const Float x =
        record(Op::curl, {reduce_range(point.x, noise_period).ref, reduce_range(point.y, noise_period).ref,
                          reduce_range(point.z, noise_period).ref, seed.ref,
                          reduce_range(phase, curl_phase_period).ref});
    return {x, record(Op::second, {x.ref}), record(Op::third, {x.ref})};
}

Vec3 Rotation::apply_inverse(Vec3 v) const {
    if (is_orthonormal)
        return {dot(x, v), dot(y, v), dot(z, v)};
    const Flag is_regular = abs(determinant()) > min_divisor;
    return Vec3{dot(cross(y, z), v), dot(cross(z, x), v), dot(cross(x, y), v)} *
           (indicator(is_regular) / select(is_regular, determinant(), 1));
}

Rotation Rotation::from_scale(Vec3 scale) {
    return {{scale.x, 0, 0}, {0, scale.y, 0}, {0, 0, scale.z}, is_identical(scale, {1, 1, 1})};
}

Rotation Rotation::about(Vec3 unit, Float angle) {
    const Float c = cos(angle), s = sin(angle);
    const auto rotated = [&](Vec3 v) { return v * c + cross(unit, v) * s + unit * (dot(unit, v) * (1 - c)); };
    return {rotated({1, 0, 0}), rotated({0, 1, 0}), rotated({0, 0, 1})};
}

Rotation Rotation::from_degrees(Vec3 angles) {
    const Vec3 s{sin(radians(angles.x)), sin(radians(angles.y)), sin(radians(angles.z))};
    const Vec3 c{cos(radians(angles.x)), cos(radians(angles.y)), cos(radians(angles.z))};
    const Rotation pitch{{1, 0, 0}, {0, c.x, s.x}, {0, -s.x, c.x}};
    const Rotation yaw{{c.y, 0, -s.y}, {0, 1, 0}, {s.y, 0, c.y}};
    const Rotation roll{{c.z, s.z, 0}, {-s.z, c.z, 0}, {0, 0, 1}};
    return yaw.compose(pitch.compose(roll));
}

// From Duff et al. 2017, "Building an Orthonormal Basis, Revisited". No direction is singular.
Rotation Rotation::from_y_to(Vec3 unit) {
    const Float pole = select(unit.y < 0, Float(-1), Float(1));
    const Float a = -1 / (pole + unit.y), b = unit.x * unit.z * a;
    return {{pole + unit.x * unit.x * a, -unit.x, b},
            unit,
            {pole * b, -pole * unit.z, 1 + pole * unit.z * unit.z * a}};
}

} // namespace mote::ir
