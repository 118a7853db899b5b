#include "assets/builtin_textures.hpp"

#include "assets/procedural_image.hpp"

#include <algorithm>
#include <array>
#include <numbers>
#include <optional>

namespace mote {
namespace builtin_texels {
namespace {

using ir::Float, ir::Word, ir::mix, ir::cos, ir::sin;

// Built-in textures are greyscale, so that the particle's colour sets the hue. Only the flow map is not.
struct Texel {
    Float alpha;
    Float brightness = 1;
    std::optional<Float> green = {};
};

// A square procedural texture. `texel` is traced and run as a kernel. It takes x and y from -1 to 1, with Y
// up.
struct BuiltinTexture {
    const char* name;
    int side;
    Texel (*texel)(Float x, Float y);
};

Float gaussian(Float x) { return exp(-x * x); }
Float radius(Float x, Float y) { return sqrt(x * x + y * y); }

// Value noise from -1 to 1.
Float noise(Float x, Float y, uint32_t seed) { return 2 * value_noise(x, y, seed) - 1; }

// Fractal Brownian motion. Each octave is rotated to hide the lattice, and `time` scrolls the octaves in
// different directions.
Float fbm(Float x, Float y, uint32_t octaves, Float time = 0) {
    Float sum = 0, weight = 0.55;
    for (uint32_t octave = 0; octave < octaves; ++octave, weight *= 0.55) {
        sum += weight * noise(x + time, y, octave);
        const Float rotated = 1.6 * x - 1.3 * y + 3;
        y = 1.3 * x + 1.6 * y;
        x = rotated;
    }
    return sum;
}

// Inverted cellular noise from 0 to 1, which looks like billows. Source: Worley, "A Cellular Texture Basis
// Function", SIGGRAPH 1996.
Float worley(Float x, Float y, uint32_t seed) {
    const Float left = floor(x - 0.5), bottom = floor(y - 0.5);
    Float nearest = 0.6;
    for (const uint32_t row : {0, 1}) {
        for (const uint32_t column : {0, 1}) {
            const auto jitter = [&](uint32_t axis) {
                return 0.6 * lattice_hash(to_word(left) + column, to_word(bottom) + row, seed + axis);
            };
            const Float dx = (left - x) + (column + 0.2) + jitter(0),
                        dy = (bottom - y) + (row + 0.2) + jitter(1);
            nearest = min(nearest, dx * dx + dy * dy);
        }
    }
    return 1 - nearest / 0.6;
}

Texel soft(Float x, Float y) {
    const Float inside = max(1 - x * x - y * y, 0);
    return {inside * inside * inside};
}

constexpr int disc_side = 256;
Texel disc(Float x, Float y) { return {saturate((1 - radius(x, y)) * disc_side / 2)}; }

Texel smoke(Float x, Float y) {
    const Float swirl_x = x + 0.2 * noise(2.3 * x, 2.3 * y, 10);
    const Float swirl_y = y + 0.2 * noise(2.3 * x, 2.3 * y, 11);
    const Float detail = fbm(3 * swirl_x + 5, 3 * swirl_y + 2, 5), r = radius(x, y);
    const Float billows = worley(2.6 * swirl_x, 2.6 * swirl_y, 20);
    const Float density = 0.8 - r + 0.34 * detail + 0.16 * billows;
    return {smoothstep(0, 0.95, density) * smoothstep(0.98, 0.75, r),
            saturate(0.66 + 0.22 * billows + 0.3 * detail)};
}

// A flame with a round base. Noise distorts it more toward its tip.
Texel flame(Float x, Float y) {
    const Float height = (y + 1) / 2;
    const Float across = x + 0.42 * height * fbm(2.2 * x + 4, 1.5 * y + 1, 3);
    const Float width = 1.5 * sqrt(height) * (1 - height) + 0.02;
    const Float streaks = fbm(6 * across, 1.6 * y + 9, 4);
    const Float density = 1 - abs(across) / width + 0.75 * height * streaks - 0.25 * height;
    return {smoothstep(-0.15, 1, density) * (0.85 + 0.15 * streaks) * smoothstep(0.01, 0.25, height) *
            smoothstep(0.99, 0.7, height)};
}

// A bright core with a halo and four thin rays.
Texel spark(Float x, Float y) {
    const Float r = radius(x, y), fade = saturate(1 - r);
    const auto ray = [&](Float off_axis) { return gaussian(off_axis / (0.012 + 0.05 * fade * fade)) * fade; };
    return {saturate(gaussian(r / 0.14) + fade * (0.7 * exp(-4.5 * r) + 0.8 * (ray(x) + ray(y))))};
}

// A shock wave: a sharp front with a faint wake inside it.
Texel ring(Float x, Float y) {
    const Float r = radius(x, y), front = 0.86;
    const Float wake = select(r < front, exp(9 * (r - front)), gaussian((r - front) / 0.035));
    return {(0.7 * gaussian((r - front) / 0.035) + 0.3 * wake) * smoothstep(0.1, 0.5, r) *
            smoothstep(0.99, 0.95, r)};
}

// Six arms, each with two pairs of branches.
Texel snowflake(Float x, Float y) {
    constexpr double sixth = ir::pi / 3;
    const Float r = radius(x, y), angle = abs(mod(atan2(x, y) + sixth / 2, sixth) - sixth / 2);
    const Float along = r * cos(angle), across = r * sin(angle);
    const auto branch_distance = [&](Float root, Float branch_angle, Float length) {
        const Float projection =
            clamp((along - root) * cos(branch_angle) + across * sin(branch_angle), 0, length);
        return radius(along - root - projection * cos(branch_angle), across - projection * sin(branch_angle));
    };
    const Float distance = min(min(branch_distance(0, 0, 0.88), branch_distance(0.34, sixth, 0.26)),
                               min(branch_distance(0.6, sixth, 0.18), along - 0.13));
    return {max(smoothstep(0.065, 0.025, distance), 0.3 * soft(x, y).alpha)};
}

// One frame of a smoke puff that expands and dissolves as `time` goes from 0 to 1.
Texel puff(Float x, Float y, Float time) {
    const Float size = mix(0.98, 0.55, (1 - time) * (1 - time)), r = radius(x, y);
    const Float detail = fbm(3.5 * x / size, 3.5 * y / size, 4, 1.2 * time);
    const Float curl = noise(2.5 * x / size, 2.5 * y / size - time, 12);
    const Float u = x / size + 0.16 * detail, v = y / size + 0.14 * curl;
    const Float billows = 0.72 * worley(1.7 * u + 0.3 * time, 1.7 * v - 0.5 * time, 30) +
                          0.28 * worley(3 * u + 2 * v - 0.6 * time, 3 * v - 2 * u, 40);
    const Float density = 0.62 - radius(u, v) + 0.36 * billows + mix(0.08, 0.3, time) * detail;
    const Float dissolve =
        smoothstep(1.15 * time - 0.6, 1.15 * time + 0.4, 0.6 * billows + 0.5 * detail + 0.15);
    // The selects let the kernel skip the corners.
    const Float alpha = smoothstep(0, mix(0.35, 0.8, time), density) * dissolve * smoothstep(0.97, 0.85, r);
    return {select(r < 0.97, alpha, 0),
            select(r < 0.97, saturate(0.25 + 0.8 * billows * billows + 0.3 * detail), 0)};
}

// A 4 x 4 sheet of the puff's frames, row by row from the top left.
Texel flipbook(Float x, Float y) {
    const Float column = floor(2 * (x + 1)), row = floor(2 * (1 - y));
    return puff(4 * (x + 1) - 2 * column - 1, 1 + 2 * row - 4 * (1 - y), (4 * row + column) / 15);
}

// A seamless tile of 4 x 4 paving stones.
Texel tiles(Float x, Float y) {
    const Float column = floor(2 * x), row = floor(2 * y);
    const Float joint_distance = 0.5 - max(abs(2 * x - column - 0.5), abs(2 * y - row - 0.5));
    const Float tone = lattice_hash(to_word(column), to_word(row), 50);
    const Float stone = 0.62 + 0.26 * tone + 0.17 * fbm(7 * x + 40 * tone, 7 * y, 5);
    return {1, saturate(stone * mix(0.3, 1, smoothstep(0.004, 0.03, joint_distance)))};
}

// Hashes a point of a lattice that repeats.
Float tiling_hash(Float column, Float row, int columns, int rows, uint32_t seed) {
    return lattice_hash(to_word(mod(column, columns)), to_word(mod(row, rows)), seed);
}

// Gradient noise within ±1 that tiles, with `columns` x `rows` cells across the texture. Source: Perlin,
// "Improving Noise", SIGGRAPH 2002.
Float tiling_noise(Float x, Float y, int columns, int rows, uint32_t seed) {
    // The shift keeps the lattices of different octaves, where the noise is 0, from coinciding.
    const Float u = (x + 1) / 2 * columns + lattice_hash(seed, 0, 0),
                v = (y + 1) / 2 * rows + lattice_hash(seed, 1, 0);
    const Float i = floor(u), j = floor(v);
    const auto corner = [&](Float column, Float row) {
        const Float angle = 2 * ir::pi * tiling_hash(column, row, columns, rows, seed);
        return cos(angle) * (u - column) + sin(angle) * (v - row);
    };
    const auto fade = [](Float t) { return t * t * t * (t * (6 * t - 15) + 10); };
    const auto row = [&](Float at) { return mix(corner(i, at), corner(i + 1, at), fade(u - i)); };
    return std::numbers::sqrt2 * mix(row(j), row(j + 1), fade(v - j));
}

// Sums octaves of tiling noise, and spreads the sum about evenly from 0 to 1, so that a rising threshold
// dissolves it at a steady rate.
Float tiling_fbm(Float x, Float y, int columns, int rows, uint32_t octaves, uint32_t seed) {
    Float sum = 0, weight = 1;
    for (uint32_t octave = 0; octave < octaves; ++octave, weight *= 0.45)
        sum += weight * tiling_noise(x, y, columns << octave, rows << octave, seed + octave);
    return 1 / (1 + exp(-4.2 * sum));
}

Texel clouds(Float x, Float y) { return {1, tiling_fbm(x, y, 4, 4, 4, 60)}; }
Texel streaks(Float x, Float y) { return {1, tiling_fbm(x, y, 2, 12, 3, 70)}; }
Texel flow(Float x, Float y) { return {1, tiling_fbm(x, y, 3, 3, 2, 80), tiling_fbm(x, y, 3, 3, 2, 90)}; }

// Tiling Worley noise: 1 on the borders between cells, and falling toward 0 inside them.
Texel cells(Float x, Float y) {
    constexpr int period = 6;
    const Float u = (x + 1) / 2 * period, v = (y + 1) / 2 * period;
    Float nearest = 9, second = 9;
    for (const int down : {-1, 0, 1}) {
        for (const int across : {-1, 0, 1}) {
            const Float column = floor(u) + across, row = floor(v) + down;
            const auto jitter = [&](uint32_t seed) {
                return 0.15 + 0.7 * tiling_hash(column, row, period, period, seed);
            };
            const Float distance = radius(column + jitter(100) - u, row + jitter(101) - v);
            second = min(second, max(nearest, distance));
            nearest = min(nearest, distance);
        }
    }
    return {1, nearest / second};
}

constexpr std::array builtin_textures{
    BuiltinTexture{"builtin:soft", 128, soft},
    BuiltinTexture{"builtin:disc", disc_side, disc},
    BuiltinTexture{"builtin:square", 1, [](Float /*x*/, Float /*y*/) { return Texel{1}; }},
    BuiltinTexture{"builtin:smoke", 256, smoke},
    BuiltinTexture{"builtin:flame", 128, flame},
    BuiltinTexture{"builtin:spark", 128, spark},
    BuiltinTexture{"builtin:ring", 256, ring},
    BuiltinTexture{"builtin:snowflake", 128, snowflake},
    BuiltinTexture{"builtin:flipbook", 512, flipbook},
    BuiltinTexture{"builtin:tiles", 512, tiles},
    BuiltinTexture{"builtin:clouds", 256, clouds},
    BuiltinTexture{"builtin:cells", 256, cells},
    BuiltinTexture{"builtin:streaks", 256, streaks},
    BuiltinTexture{"builtin:flow", 128, flow},
};

Image make_image(const BuiltinTexture& builtin) {
    return procedural_image(builtin.side, 1, [&builtin](int /*layer*/, Float x, Float y) {
        const Texel texel = builtin.texel(x, -y);
        const Float grey = texel.brightness * texel.alpha;
        return std::array{grey, texel.green.value_or(grey), grey, texel.alpha};
    });
}

} // namespace
} // namespace builtin_texels

using builtin_texels::builtin_textures;

std::vector<std::string> builtin_texture_names() {
    std::vector<std::string> names;
    names.reserve(builtin_textures.size());
    for (const auto& builtin : builtin_textures)
        names.emplace_back(builtin.name);
    return names;
}

std::shared_ptr<const Image> builtin_texture(std::string_view name) {
    static const auto images = [] {
        std::array<std::shared_ptr<const Image>, builtin_textures.size()> all;
        std::ranges::transform(builtin_textures, all.begin(), [](const auto& builtin) {
            return std::make_shared<const Image>(make_image(builtin));
        });
        return all;
    }();
    for (size_t i = 0; i < builtin_textures.size(); ++i)
        if (builtin_textures[i].name == name)
            return images[i];
    return nullptr;
}

} // namespace mote
