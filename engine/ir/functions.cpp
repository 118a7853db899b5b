#include "ir/functions.hpp"

#include <algorithm>

namespace mote::ir {
namespace {

using Result = std::optional<Tuple>;

// Returns whether all vector arguments have the same size.
bool sizes_agree(const Call& call) {
    return std::all_of(call.args.begin(), call.args.end(),
                       [&](const Tuple& arg) { return arg.width == 1 || arg.width == call.max_width(); });
}

template <auto Operation>
Result componentwise(const Call& call) {
    if (!sizes_agree(call))
        return {};
    return Tuple::of(call.max_width(), [&](size_t i) {
        if constexpr (std::is_invocable_v<decltype(Operation), Float>)
            return Operation(call[0][i]);
        else if constexpr (std::is_invocable_v<decltype(Operation), Float, Float>)
            return Operation(call[0][i], call[1][i]);
        else
            return Operation(call[0][i], call[1][i], call[2][i]);
    });
}

Float tangent(Float x) { return sin(x) / cos(x); }
Float atan_of_slope(Float slope) { return atan2(slope, 1); }
Float hyperbolic_tangent(Float x) { return 2 / (1 + exp(clamp(-2 * x, -80, 80))) - 1; }
Float safe_sqrt(Float x) { return sqrt(max(x, 0)); }
Float safe_inverse_sqrt(Float x) { return 1 / sqrt(max(x, min_divisor)); }
Float ceiling(Float x) { return -floor(-x); }
Float round_half_up(Float x) { return floor(x + 0.5); }
Float truncated(Float x) { return sign(x) * floor(abs(x)); }
Float to_degrees(Float x) { return x * (180 / pi); }
Float step(Float edge, Float x) { return indicator(x >= edge); }
Float linear_mix(Float a, Float b, Float t) { return mix(a, b, t); }

Result arctangent(const Call& call) {
    return call.args.size() == 1 ? componentwise<atan_of_slope>(call) : componentwise<atan2>(call);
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
    return length_of(Tuple::of(call.max_width(), [&](size_t i) { return call[0][i] - call[1][i]; }));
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

// Concatenates the components of all arguments.
std::vector<Float> flatten(const Call& call) {
    std::vector<Float> components;
    for (const Tuple& arg : call.args)
        components.insert(components.end(), arg.components.begin(),
                          arg.components.begin() + static_cast<ptrdiff_t>(arg.width));
    return components;
}

template <size_t Width>
Result construct(const Call& call) {
    const std::vector<Float> components = flatten(call);
    const bool fits = components.size() == Width ||
                      (call.args.size() == 1 && (components.size() == 1 || components.size() > Width));
    return fits ? Result(
                      Tuple::of(Width, [&](size_t i) { return components[components.size() == 1 ? 0 : i]; }))
                : Result();
}

Result call_random(const Call& call) {
    if (call.args.empty())
        return call.random();
    if (call.args.size() < 2 || !sizes_agree(call))
        return {};
    // Without the constant, a seed and a key of 0 would give exactly 0.
    Word stream = hash(0x9E3779B9U, call.seed);
    for (const Tuple& key : call.args.subspan(2)) {
        if (key.width != 1)
            return {};
        stream = hash(real_bits(key[0]), stream);
    }
    return Tuple::of(call.max_width(), [&](size_t i) {
        const bool has_key = call.args.size() > 2;
        return mix(call[0][i], call[1][i],
                   has_key ? random(stream, static_cast<uint32_t>(i)) : call.random());
    });
}

Result call_polar(const Call& call) {
    if (call.max_width() != 1)
        return {};
    const Float angle = radians(call[0][0]);
    return Vec3{cos(angle), sin(angle), 0} * (call.args.size() == 2 ? call[1][0] : Float(1));
}

Result call_srgb(const Call& call) {
    return Tuple::of(call[0].width, [&](size_t i) { return i == 3 ? call[0][i] : from_srgb(call[0][i]); });
}

// Gradient noise is zero at its lattice points, so this offset keeps integer arguments away from them.
Vec3 off_lattice(const std::vector<Float>& components) {
    Vec3 point{0.137, 0.419, 0.731};
    for (size_t i = 0; i < std::min<size_t>(components.size(), 3); ++i)
        point[i] += components[i];
    return point;
}

Result call_noise(const Call& call) {
    const std::vector<Float> components = flatten(call);
    return components.size() <= 3 ? Result(noise(off_lattice(components), call.seed)) : Result();
}

Result call_curl(const Call& call) {
    const std::vector<Float> components = flatten(call);
    if (components.size() != 3 && components.size() != 4)
        return {};
    return curl(off_lattice(components), call.seed, components.size() == 4 ? components[3] : Float(0));
}

Result call_hsv(const Call& call) {
    const std::vector<Float> components = flatten(call);
    if (components.size() != 3 && components.size() != 4)
        return {};
    return Tuple::of(components.size(), [&](size_t channel) {
        if (channel == 3)
            return components[3];
        // A channel is 1 within 60° of its own hue, and falls to 0 at 120°.
        const Float hue_distance = abs(fract(components[0] - static_cast<double>(channel) / 3 + 0.5) * 6 - 3);
        return components[2] * mix(1, saturate(2 - hue_distance), saturate(components[1]));
    });
}

constexpr std::array function_table{
    Function{"sin", 1, 1, "sin(x)", "The sine of an angle in radians.", componentwise<sin>},
    Function{"cos", 1, 1, "cos(x)", "The cosine of an angle in radians.", componentwise<cos>},
    Function{"tan", 1, 1, "tan(x)", "The tangent of an angle in radians.", componentwise<tangent>},
    Function{"asin", 1, 1, "asin(x)", "The arcsine, in radians; x is clamped to ±1.", componentwise<asin>},
    Function{"acos", 1, 1, "acos(x)", "The arccosine, in radians; x is clamped to ±1.", componentwise<acos>},
    Function{"atan", 1, 2, "atan(slope), atan(y, x)", "The arctangent, in radians.", arctangent},
    Function{"atan2", 2, 2, "atan2(y, x)", "The angle from +X to the point (x, y), in radians.",
             componentwise<atan2>},
    Function{"tanh", 1, 1, "tanh(x)", "The hyperbolic tangent: a smooth step from -1 to 1.",
             componentwise<hyperbolic_tangent>},
    Function{"radians", 1, 1, "radians(degrees)", "Converts degrees to radians.", componentwise<radians>},
    Function{"degrees", 1, 1, "degrees(radians)", "Converts radians to degrees.", componentwise<to_degrees>},
    Function{"pow", 2, 2, "pow(x, y)",
             "x to the power y. A negative x is treated as 0 unless y is an integer constant.",
             componentwise<pow>},
    Function{"exp", 1, 1, "exp(x)", "e to the power x.", componentwise<exp>},
    Function{"exp2", 1, 1, "exp2(x)", "2 to the power x.", componentwise<exp2>},
    Function{"log", 1, 1, "log(x)", "The natural logarithm; x is clamped to at least 1e-37.",
             componentwise<log>},
    Function{"log2", 1, 1, "log2(x)", "The base-2 logarithm.", componentwise<log2>},
    Function{"sqrt", 1, 1, "sqrt(x)", "The square root; 0 for a negative x.", componentwise<safe_sqrt>},
    Function{"inversesqrt", 1, 1, "inversesqrt(x)", "1 / sqrt(x).", componentwise<safe_inverse_sqrt>},
    Function{"abs", 1, 1, "abs(x)", "The absolute value.", componentwise<abs>},
    Function{"sign", 1, 1, "sign(x)", "The sign of x: -1, 0 or 1.", componentwise<sign>},
    Function{"floor", 1, 1, "floor(x)", "Rounds down.", componentwise<floor>},
    Function{"ceil", 1, 1, "ceil(x)", "Rounds up.", componentwise<ceiling>},
    Function{"round", 1, 1, "round(x)", "Rounds to the nearest integer; halves round up.",
             componentwise<round_half_up>},
    Function{"trunc", 1, 1, "trunc(x)", "Rounds toward 0.", componentwise<truncated>},
    Function{"fract", 1, 1, "fract(x)", "The fractional part: x - floor(x).", componentwise<fract>},
    Function{"mod", 2, 2, "mod(x, y)", "x - y * floor(x / y), also written x % y; 0 if y is 0.",
             componentwise<mod>},
    Function{"min", 2, 2, "min(a, b)", "The smaller of a and b.", componentwise<min>},
    Function{"max", 2, 2, "max(a, b)", "The larger of a and b.", componentwise<max>},
    Function{"clamp", 3, 3, "clamp(x, low, high)", "Limits x to the range from low to high.",
             componentwise<clamp>},
    Function{"saturate", 1, 1, "saturate(x)", "clamp(x, 0, 1).", componentwise<saturate>},
    Function{"mix", 3, 3, "mix(a, b, t)", "Linear interpolation: a at t = 0, and b at t = 1.",
             componentwise<linear_mix>},
    Function{"step", 2, 2, "step(edge, x)", "0 if x is below the edge, otherwise 1.", componentwise<step>},
    Function{"smoothstep", 3, 3, "smoothstep(low, high, x)",
             "Hermite interpolation from 0 at x = low to 1 at x = high.", componentwise<smoothstep>},
    Function{"length", 1, 1, "length(v)", "A vector's length.", call_length},
    Function{"distance", 2, 2, "distance(a, b)", "length(a - b).", call_distance},
    Function{"dot", 2, 2, "dot(a, b)", "The dot product of two vectors of the same size.", call_dot},
    Function{"cross", 2, 2, "cross(a, b)", "The cross product of two vec3 values.", call_cross},
    Function{"normalize", 1, 1, "normalize(v)", "Scales v to length 1; a zero vector stays zero.",
             call_normalize},
    Function{"reflect", 2, 2, "reflect(v, normal)", "Reflects v off a plane with the given unit normal.",
             call_reflect},
    Function{"vec2", 1, 2, "vec2(x, y)", "Builds a vec2 from two components, or from one number for both.",
             construct<2>},
    Function{"vec3", 1, 3, "vec3(x, y, z)",
             "Builds a vec3 from three components, or from one number for all.", construct<3>},
    Function{"vec4", 1, 4, "vec4(r, g, b, a)",
             "Builds a vec4 from four components, such as vec4(hsv(h, s, v), a).", construct<4>},
    Function{"polar", 1, 2, "polar(degrees), polar(degrees, length)",
             "A vec3 in the XY plane, at an angle anticlockwise from +X.", call_polar},
    Function{"random", 0, 4, "random(), random(a, b), random(a, b, key), random(a, b, key, key)",
             "A uniform random number from 0 to 1, or from a to b, chosen once per particle. With keys, the "
             "result depends only on the keys, so `random(0, 360, id)` gives a particle the same value in "
             "every field.",
             call_random},
    Function{"noise", 1, 3, "noise(x), noise(x, y), noise(point)",
             "Simplex noise within ±1, with about one feature per unit.", call_noise},
    Function{"curl", 1, 4, "curl(point), curl(point, phase)",
             "Curl noise: a swirling vec3 with an RMS length of 1. The pattern changes completely with each "
             "unit of phase.",
             call_curl},
    // The parser handles this function, because its first argument is not a value.
    Function{
        "sample", 2, 2, "sample(texture, uv)",
        "Reads one of the effect's `textures` as linear RGBA with straight alpha. (0, 0) is its top left.",
        [](const Call& /*call*/) { return Result(); }},
    Function{"hsv", 1, 4, "hsv(h, s, v), hsv(h, s, v, a)",
             "A linear colour from hue (in turns), saturation and value.", call_hsv},
    Function{"srgb", 1, 1, "srgb(x)",
             "Converts sRGB-encoded channels from 0 to 1 to linear colour. A fourth component is alpha, and "
             "is unchanged.",
             call_srgb},
};

} // namespace

size_t Call::max_width() const {
    size_t width = 1;
    for (const Tuple& arg : args)
        width = std::max(width, arg.width);
    return width;
}

std::span<const Function> functions() { return function_table; }

const Function* find_function(std::string_view name) {
    for (const Function& function : function_table)
        if (function.name == name)
            return &function;
    return nullptr;
}

} // namespace mote::ir
