// The implementations of the fused ops. Include this file in a namespace that defines Float, Word, Flag and
// their arithmetic: SIMD vectors for the CPU, traced values for GLSL, or scalars for the host. Every back end
// therefore uses the same approximations, whatever the accuracy of its native sin and exp.

inline constexpr float fused_pi = 3.14159265358979F;

// Evaluates coefficients[0] + coefficients[1]·x + ... by Horner's method.
template <size_t N>
inline Float polynomial(Float x, const std::array<float, N>& coefficients) {
    Float sum = coefficients[N - 1];
    for (size_t i = N - 1; i-- > 0;)
        sum = mul_add(sum, x, coefficients[i]);
    return sum;
}

// Doubles the correct bits of an estimate of 1/√x, by one Newton-Raphson step.
inline Float refine_inverse_sqrt(Float x, Float estimate) {
    return estimate * neg_mul_add(x * estimate, estimate * 0.5F, 1.5F);
}

// Returns the sine of an angle in [-0.25, 0.25] revolutions, by its Taylor series. The truncation error is
// below 1e-9.
inline Float sine_of_turns(Float turns) {
    const Float x = turns * (2 * fused_pi);
    constexpr std::array<float, 6> series{-1 / 6.F,     1 / 120.F,       -1 / 5040.F,
                                          1 / 362880.F, -1 / 39916800.F, 1 / 6227020800.F};
    return mul_add(x * x * x, polynomial(x * x, series), x);
}

// Converts radians to revolutions, reduced to [-0.5, 0.5].
inline Float wrapped_turns(Float radians) {
    const Float turns = radians * (0.5F / fused_pi);
    return turns - floor(turns + 0.5F);
}

inline Float fused_sin(Float radians) {
    const Float turns = wrapped_turns(radians);
    return sine_of_turns(max(min(turns, 0.5F - turns), -0.5F - turns));
}

inline Float fused_cos(Float radians) { return sine_of_turns(0.25F - abs(wrapped_turns(radians))); }

// Splits the power into an integer, which becomes the exponent field, and a fraction for the Taylor series of
// exp.
inline Float fused_exp2(Float power) {
    // The limits make the exponent field all zeros or all ones, which gives 0 or infinity.
    const Float clamped = min(max(power, -127.F), 128.F);
    const Float exponent = floor(clamped + 0.5F);
    constexpr std::array<float, 8> series{1, 1, 1 / 2.F, 1 / 6.F, 1 / 24.F, 1 / 120.F, 1 / 720.F, 1 / 5040.F};
    return polynomial((clamped - exponent) * 0.69314718056F, series) *
           from_bits((to_word(exponent) + 127U) << 23);
}

// x must be positive.
inline Float fused_log2(Float x) {
    // Splits x into 2^exponent · mantissa, with the mantissa between √½ and √2.
    constexpr uint32_t root_half = 0x3F3504F3;
    const Word exponent_field = (real_bits(x) - root_half) & 0xFF800000U;
    const Float mantissa = from_bits(real_bits(x) - exponent_field);
    // ln m = 2·atanh((m - 1) / (m + 1)), expanded as a series (Abramowitz and Stegun, 4.1.27).
    const Float s = (mantissa - 1.F) / (mantissa + 1.F);
    constexpr std::array<float, 5> series{1, 1 / 3.F, 1 / 5.F, 1 / 7.F, 1 / 9.F};
    return mul_add(s * polynomial(s * s, series), 2 * 1.44269504089F, to_real(exponent_field) * 0x1p-23F);
}

// Reduces the angle to within ±π/8 by symmetry, and sums the Taylor series of the arctangent.
inline Float fused_atan2(Float y, Float x) {
    const Float slope = min(abs(x), abs(y)) / max(max(abs(x), abs(y)), 1e-37F);
    const Flag is_reduced = Float(0.41421356F) < slope; // tan(π/8)
    const Float t = select(is_reduced, (slope - 1.F) / (slope + 1.F), slope);
    constexpr std::array<float, 8> series{1,       -1 / 3.F,  1 / 5.F,  -1 / 7.F,
                                          1 / 9.F, -1 / 11.F, 1 / 13.F, -1 / 15.F};
    Float angle = mul_add(t, polynomial(t * t, series), select(is_reduced, Float(fused_pi / 4), Float(0.F)));
    angle = select(abs(x) < abs(y), fused_pi / 2 - angle, angle);
    angle = select(x < 0.F, fused_pi - angle, angle);
    return select(y < 0.F, -angle, angle);
}

// The finaliser is "lowbias32", from Chris Wellons 2018, "Prospecting for Hash Functions".
inline Word fused_hash(Word key, Word stream) {
    Word x = (key * 0x9E3779B9U) ^ stream;
    x = (x ^ (x >> 16)) * 0x7FEB352DU;
    x = (x ^ (x >> 15)) * 0x846CA68BU;
    return x ^ (x >> 16);
}

// Returns a uniform random number in [0, 1), from the top 24 bits of the hash.
inline Float fused_random(Word key, Word stream) { return to_real(fused_hash(key, stream) >> 8) * 0x1p-24F; }

// Packs two colour channels from 0 to 60,000 into one word, the first in the low half. Each half is like a
// half float with ten mantissa bits, but has a sixth exponent bit in place of the sign. See `unpack_channel`.
inline Word fused_pack_channels(Float low, Float high) {
    constexpr float scale =
        0x1.0016p-80F; // Clears the top exponent bits, and adds about half a ULP so that truncation rounds.
    return ((real_bits(low * scale) >> 13) & 0xFFFFU) ^ ((real_bits(high * scale) << 3) & 0xFFFF0000U);
}

struct Triple {
    Float x, y, z;
};

// A corner of the simplex that contains a point (Perlin 2001, "Noise Hardware"; Gustavson 2005, "Simplex
// noise demystified").
struct SimplexCorner {
    Triple offset;     // From the corner to the point.
    Float falloff;     // The radial falloff, which reaches 0 where the corner's influence ends.
    Word lattice_hash; // A hash of the corner's lattice coordinates.
};

// The lattice repeats every 256 cells, which is every 768 units along each axis of space.
template <class Visit>
inline void for_each_simplex_corner(Float x, Float y, Float z, Visit visit) {
    const Float skew = (x + y + z) * (1 / 3.F);
    const Float i = floor(x + skew), j = floor(y + skew), k = floor(z + skew);
    const Float unskew = (i + j + k) * (1 / 6.F);
    const Triple first{x - i + unskew, y - j + unskew, z - k + unskew};
    const Word cell = (to_word(i) & 255U) + ((to_word(j) & 255U) << 10) + ((to_word(k) & 255U) << 20);

    const auto corner = [&](Triple d, Word lattice_point) {
        const Float falloff =
            max(neg_mul_add(d.x, d.x, neg_mul_add(d.y, d.y, neg_mul_add(d.z, d.z, 0.5F))), 0.F);
        const Word mixed = (lattice_point & 0x0FF3FCFFU) * 0x9E3779B9U;
        visit(SimplexCorner{d, falloff, mixed ^ (mixed >> 15)});
    };
    const auto inner_corner = [&](Flag along_x, Flag along_y, Flag along_z, float bias) {
        const auto moved = [&](Float from, Flag along) {
            return from + select(along, Float(bias - 1), Float(bias));
        };
        corner({moved(first.x, along_x), moved(first.y, along_y), moved(first.z, along_z)},
               cell + select(along_x, Word(1U), Word(0U)) + select(along_y, Word(1U << 10U), Word(0U)) +
                   select(along_z, Word(1U << 20U), Word(0U)));
    };
    const Flag x_ge_y = first.y <= first.x, y_ge_z = first.z <= first.y, x_ge_z = first.z <= first.x;
    corner(first, cell);
    inner_corner(x_ge_y && x_ge_z, !x_ge_y && y_ge_z, !x_ge_z && !y_ge_z, 1 / 6.F);
    inner_corner(x_ge_y || x_ge_z, !x_ge_y || y_ge_z, !x_ge_z || !y_ge_z, 1 / 3.F);
    corner({first.x - 0.5F, first.y - 0.5F, first.z - 0.5F}, cell + 0x00100401U);
}

// Returns a corner's random gradient. Each component is uniform in ±2^31, and takes its top ten bits from a
// different part of the hash.
inline Triple corner_gradient(const SimplexCorner& corner, Word seed) {
    Word hash = (corner.lattice_hash ^ seed) * 0x846CA68BU;
    hash = hash ^ (hash >> 16);
    return {to_real(hash), to_real(hash << 10), to_real(hash << 20)};
}

// Returns simplex noise within ±1.
inline Float fused_noise(Float x, Float y, Float z, Word seed) {
    Float sum = 0.F;
    for_each_simplex_corner(x, y, z, [&](const SimplexCorner& corner) {
        const Triple g = corner_gradient(corner, seed), d = corner.offset;
        const Float squared = corner.falloff * corner.falloff;
        sum = mul_add(squared * squared, mul_add(g.x, d.x, mul_add(g.y, d.y, g.z * d.z)), sum);
    });
    return min(max(sum * (88 * 0x1p-31F), -1.F), 1.F);
}

// Returns the curl of the vector potential Σ falloff⁴·A, where A is a random vector at each corner, so the
// result is divergence-free (Bridson, Hourihan and Nordenstam 2007, "Curl-Noise for Procedural Fluid Flow").
// Each A cross-fades to a new vector over one unit of `phase`, so the field evolves without drifting. The
// period in `phase` is 1024.
inline Triple fused_curl(Float x, Float y, Float z, Word seed, Float phase) {
    const Float slice = floor(phase), s = phase - slice;
    const Word older_seed = fused_hash(to_word(slice) & 1023U, seed);
    const Word newer_seed = fused_hash((to_word(slice) + 1U) & 1023U, seed);
    const Float newer = s * s * neg_mul_add(s, 2.F, 3.F), older = 1.F - newer;

    Triple sum{0.F, 0.F, 0.F};
    for_each_simplex_corner(x, y, z, [&](const SimplexCorner& corner) {
        const Triple p = corner_gradient(corner, older_seed), q = corner_gradient(corner, newer_seed),
                     d = corner.offset;
        const Triple a{mul_add(p.x, older, q.x * newer), mul_add(p.y, older, q.y * newer),
                       mul_add(p.z, older, q.z * newer)};
        const Float weight = corner.falloff * corner.falloff * corner.falloff;
        sum.x = mul_add(weight, neg_mul_add(d.z, a.y, d.y * a.z), sum.x);
        sum.y = mul_add(weight, neg_mul_add(d.x, a.z, d.z * a.x), sum.y);
        sum.z = mul_add(weight, neg_mul_add(d.y, a.x, d.x * a.y), sum.z);
    });
    // With two corners per unit volume, the mean square of the sum is 2 · ⅔ · ∫ falloff⁶·d² dV = 1 / 73.39².
    const Float scale = (73.39F * 0x1p-31F) / sqrt(mul_add(older, older, newer * newer));
    return {sum.x * scale, sum.y * scale, sum.z * scale};
}
