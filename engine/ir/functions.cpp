#include "ir/functions.hpp"

#include <algorithm>

namespace mote::ir {
namespace {

using Result = std::optional<Tuple>;

// Whether all the vectors among the arguments have one size.
bool sizes_agree(const Call& call) {
    return std::all_of(call.args.begin(), call.args.end(),
                       [&](const Tuple& arg) { return arg.width == 1 || arg.width == call.widest(); });
}

template <auto Part>
Result componentwise(const Call& call) {
    if (!sizes_agree(call))
        return {};
    return Tuple::of(call.widest(), [&](size_t i) {
        if constexpr (std::is_invocable_v<decltype(Part), Float>)
            return Part(call[0][i]);
        else if constexpr (std::is_invocable_v<decltype(Part), Float, Float>)
            return Part(call[0][i], call[1][i]);
        else
            return Part(call[0][i], call[1][i], call[2][i]);
    });
}

Float tangent(Float x) { return sin(x) / cos(x); }
Float slope_angle(Float slope) { return atan2(slope, 1); }
Float hyperbolic_tangent(Float x) { return 2 / (1 + exp(clamp(-2 * x, -80, 80))) - 1; }
Float safe_sqrt(Float x) { return sqrt(max(x, 0)); }
Float safe_inverse_sqrt(Float x) { return 1 / sqrt(max(x, min_divisor)); }
Float ceiling(Float x) { return -floor(-x); }
Float nearest_whole(Float x) { return floor(x + 0.5); }
Float truncated(Float x) { return sign(x) * floor(abs(x)); }
Float to_degrees(Float x) { return x * (180 / pi); }
Float step(Float edge, Float x) { return indicator(x >= edge); }
Float blend(Float a, Float b, Float share) { return mix(a, b, share); }

Result arctangent(const Call& call) {
    return call.args.size() == 1 ? componentwise<slope_angle>(call) : componentwise<atan2>(call);
}

Float dot_product(const Tuple& a, const Tuple& b) {
    Float sum = 0;
    for (size_t i = 0; i < a.width; ++i)
        sum += a[i] * b[i];
    return sum;
}

Float length_of(const Tuple& a) { return a.width == 1 ? abs(a[0]) : sqrt(dot_product(a, a)); }

Result call_length(const Call& call) { return length_of(call[0]); }
Result call_dot(const Call& call) {
    return call[0].width == call[1].width ? Result(dot_product(call[0], call[1])) : Result();
}

Result call_distance(const Call& call) {
    if (!sizes_agree(call))
        return {};
    return length_of(Tuple::of(call.widest(), [&](size_t i) { return call[0][i] - call[1][i]; }));
}

Result call_normalize(const Call& call) {
    const Float scale = safe_inverse_sqrt(dot_product(call[0], call[0]));
    return Tuple::of(call[0].width, [&](size_t i) { return call[0][i] * scale; });
}

Result call_cross(const Call& call) {
    return call[0].width == 3 && call[1].width == 3 ? Result(cross(call[0].vec3(), call[1].vec3()))
                                                    : Result();
}

Result call_reflect(const Call& call) {
    if (call[0].width != call[1].width)
        return {};
    const Float twice = 2 * dot_product(call[0], call[1]);
    return Tuple::of(call[0].width, [&](size_t i) { return call[0][i] - twice * call[1][i]; });
}

std::vector<Float> flatten(const Call& call) {
    std::vector<Float> parts;
    for (const Tuple& arg : call.args)
        parts.insert(parts.end(), arg.parts.begin(), arg.parts.begin() + static_cast<ptrdiff_t>(arg.width));
    return parts;
}

template <size_t Width>
Result construct(const Call& call) {
    const std::vector<Float> parts = flatten(call);
    const bool fits =
        parts.size() == Width || (call.args.size() == 1 && (parts.size() == 1 || parts.size() > Width));
    return fits ? Result(Tuple::of(Width, [&](size_t i) { return parts[parts.size() == 1 ? 0 : i]; }))
                : Result();
}

Result call_random(const Call& call) {
    if (call.args.empty())
        return call.random();
    if (call.args.size() < 2 || !sizes_agree(call))
        return {};
    Word stream = hash(0x9E3779B9U, call.seed); // Or a seed and a key of 0 would draw exactly 0.
    for (const Tuple& key : call.args.subspan(2)) {
        if (key.width != 1)
            return {};
        stream = hash(real_bits(key[0]), stream);
    }
    return Tuple::of(call.widest(), [&](size_t i) {
        const bool has_key = call.args.size() > 2;
        return mix(call[0][i], call[1][i],
                   has_key ? random(stream, static_cast<uint32_t>(i)) : call.random());
    });
}

Result call_polar(const Call& call) {
    if (call.widest() != 1)
        return {};
    const Float angle = radians(call[0][0]);
    return Vec3{cos(angle), sin(angle), 0} * (call.args.size() == 2 ? call[1][0] : Float(1));
}

Result call_srgb(const Call& call) {
    return Tuple::of(call[0].width, [&](size_t i) { return i == 3 ? call[0][i] : from_srgb(call[0][i]); });
}

// Noise is zero on its lattice, so whole-numbered arguments are moved off it.
Vec3 off_lattice(const std::vector<Float>& parts) {
    Vec3 point{0.137, 0.419, 0.731};
    for (size_t i = 0; i < std::min<size_t>(parts.size(), 3); ++i)
        point[i] += parts[i];
    return point;
}

Result call_noise(const Call& call) {
    const std::vector<Float> parts = flatten(call);
    return parts.size() <= 3 ? Result(noise(off_lattice(parts), call.seed)) : Result();
}

Result call_curl(const Call& call) {
    const std::vector<Float> parts = flatten(call);
    if (parts.size() != 3 && parts.size() != 4)
        return {};
    return curl(off_lattice(parts), call.seed, parts.size() == 4 ? parts[3] : Float(0));
}

Result call_hsv(const Call& call) {
    const std::vector<Float> parts = flatten(call);
    if (parts.size() != 3 && parts.size() != 4)
        return {};
    return Tuple::of(parts.size(), [&](size_t channel) {
        if (channel == 3)
            return parts[3];
        // Each channel is full within a sixth of a turn of its own hue, and absent beyond a third.
        const Float sixths_away = abs(fract(parts[0] - static_cast<double>(channel) / 3 + 0.5) * 6 - 3);
        return parts[2] * mix(1, saturate(2 - sixths_away), saturate(parts[1]));
    });
}

constexpr std::array table{
    Function{"sin", 1, 1, "sin(x)", "Sine, of radians.", componentwise<sin>},
    Function{"cos", 1, 1, "cos(x)", "Cosine, of radians.", componentwise<cos>},
    Function{"tan", 1, 1, "tan(x)", "Tangent, of radians.", componentwise<tangent>},
    Function{"asin", 1, 1, "asin(x)", "Arcsine; x is clamped to ±1.", componentwise<asin>},
    Function{"acos", 1, 1, "acos(x)", "Arccosine; x is clamped to ±1.", componentwise<acos>},
    Function{"atan", 1, 2, "atan(slope), atan(y, x)", "Arctangent.", arctangent},
    Function{"atan2", 2, 2, "atan2(y, x)", "The angle of a point.", componentwise<atan2>},
    Function{"tanh", 1, 1, "tanh(x)", "A smooth step from -1 to 1.", componentwise<hyperbolic_tangent>},
    Function{"radians", 1, 1, "radians(degrees)", "Degrees to radians.", componentwise<radians>},
    Function{"degrees", 1, 1, "degrees(radians)", "Radians to degrees.", componentwise<to_degrees>},
    Function{"pow", 2, 2, "pow(x, y)",
             "x to the power y. A negative x counts as 0 unless y is a whole constant.", componentwise<pow>},
    Function{"exp", 1, 1, "exp(x)", "e to the power x.", componentwise<exp>},
    Function{"exp2", 1, 1, "exp2(x)", "2 to the power x.", componentwise<exp2>},
    Function{"log", 1, 1, "log(x)", "Natural logarithm; x counts as at least 1e-37.", componentwise<log>},
    Function{"log2", 1, 1, "log2(x)", "Logarithm to base 2.", componentwise<log2>},
    Function{"sqrt", 1, 1, "sqrt(x)", "Square root; 0 for a negative x.", componentwise<safe_sqrt>},
    Function{"inversesqrt", 1, 1, "inversesqrt(x)", "1 / sqrt(x).", componentwise<safe_inverse_sqrt>},
    Function{"abs", 1, 1, "abs(x)", "Magnitude.", componentwise<abs>},
    Function{"sign", 1, 1, "sign(x)", "-1, 0 or 1.", componentwise<sign>},
    Function{"floor", 1, 1, "floor(x)", "Rounds down.", componentwise<floor>},
    Function{"ceil", 1, 1, "ceil(x)", "Rounds up.", componentwise<ceiling>},
    Function{"round", 1, 1, "round(x)", "Rounds to the nearest; halves go up.", componentwise<nearest_whole>},
    Function{"trunc", 1, 1, "trunc(x)", "Rounds toward 0.", componentwise<truncated>},
    Function{"fract", 1, 1, "fract(x)", "x - floor(x).", componentwise<fract>},
    Function{"mod", 2, 2, "mod(x, y)", "x - y * floor(x / y), also written x % y; 0 if y is 0.",
             componentwise<mod>},
    Function{"min", 2, 2, "min(a, b)", "The smaller.", componentwise<min>},
    Function{"max", 2, 2, "max(a, b)", "The larger.", componentwise<max>},
    Function{"clamp", 3, 3, "clamp(x, low, high)", "Keeps x within a range.", componentwise<clamp>},
    Function{"saturate", 1, 1, "saturate(x)", "clamp(x, 0, 1).", componentwise<saturate>},
    Function{"mix", 3, 3, "mix(a, b, t)", "a at t = 0, and b at t = 1.", componentwise<blend>},
    Function{"step", 2, 2, "step(edge, x)", "0 below the edge, else 1.", componentwise<step>},
    Function{"smoothstep", 3, 3, "smoothstep(low, high, x)", "Eases from 0 to 1.", componentwise<smoothstep>},
    Function{"length", 1, 1, "length(v)", "A vector's length.", call_length},
    Function{"distance", 2, 2, "distance(a, b)", "length(a - b).", call_distance},
    Function{"dot", 2, 2, "dot(a, b)", "Dot product of vectors of one size.", call_dot},
    Function{"cross", 2, 2, "cross(a, b)", "Cross product of two vec3.", call_cross},
    Function{"normalize", 1, 1, "normalize(v)", "Scales to length 1; zero stays zero.", call_normalize},
    Function{"reflect", 2, 2, "reflect(v, normal)", "Mirrors v in a plane with that unit normal.",
             call_reflect},
    Function{"vec2", 1, 2, "vec2(x, y)", "From two parts, or one for both.", construct<2>},
    Function{"vec3", 1, 3, "vec3(x, y, z)", "From three parts, or one for all.", construct<3>},
    Function{"vec4", 1, 4, "vec4(r, g, b, a)", "From four parts, such as vec4(hsv(h, s, v), a).",
             construct<4>},
    Function{"polar", 1, 2, "polar(degrees), polar(degrees, length)",
             "A vec3 in the XY plane, anticlockwise from +X.", call_polar},
    Function{
        "random", 0, 4, "random(), random(a, b), random(a, b, key), random(a, b, key, key)",
        "Uniform from 0 to 1, or from a to b; drawn once per particle. With keys it depends on them alone, "
        "so all fields that say `random(0, 360, id)` share a particle's draw.",
        call_random},
    Function{"noise", 1, 3, "noise(x), noise(x, y), noise(point)",
             "Smooth noise within ±1, with about one bump per unit.", call_noise},
    Function{"curl", 1, 4, "curl(point), curl(point, phase)",
             "A swirling vec3 with an RMS length of 1. Each unit of phase renews it.", call_curl},
    Function{"hsv", 1, 4, "hsv(h, s, v), hsv(h, s, v, a)",
             "A linear colour from hue (in turns), saturation and value.", call_hsv},
    Function{"srgb", 1, 1, "srgb(x)",
             "The linear light of sRGB levels from 0 to 1. A fourth part is alpha, and stays as it is.",
             call_srgb},
};

} // namespace

size_t Call::widest() const {
    size_t width = 1;
    for (const Tuple& arg : args)
        width = std::max(width, arg.width);
    return width;
}

std::span<const Function> functions() { return table; }

const Function* find_function(std::string_view name) {
    for (const Function& function : table)
        if (function.name == name)
            return &function;
    return nullptr;
}

} // namespace mote::ir
