#include "assets/builtin_textures.hpp"

#include <glm/gtc/packing.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <mutex>
#include <numbers>
#include <optional>

namespace mote {
namespace {

// Built-in textures are greyscale, so that the particle's colour sets the hue. Only the flow map is not.
struct Texel {
    float alpha;
    float brightness = 1;
    std::optional<float> green = {};
};

// A square procedural texture. `texel` takes x and y from -1 to 1, with Y up.
struct BuiltinTexture {
    const char* name;
    int side;
    Texel (*texel)(float x, float y);
};

float saturate(float value) { return std::clamp(value, 0.F, 1.F); }
float mix(float a, float b, float t) { return a + (b - a) * t; }
float gaussian(float x) { return std::exp(-x * x); }
float radius(float x, float y) { return std::sqrt(x * x + y * y); }

float smoothstep(float from, float to, float value) {
    const float t = saturate((value - from) / (to - from));
    return t * t * (3 - 2 * t);
}

// Hashes a lattice point to a value from 0 to 1.
float hash(int x, int y, int z) {
    uint32_t bits = static_cast<uint32_t>(x) * 0x9e3779b1U ^ static_cast<uint32_t>(y) * 0x85ebca77U ^
                    static_cast<uint32_t>(z) * 0xc2b2ae3dU;
    bits = (bits ^ (bits >> 15)) * 0x2c1b3c6dU;
    return static_cast<float>((bits ^ (bits >> 13)) & 0xffffU) / 65535;
}

// Value noise from -1 to 1.
float noise(float x, float y, int seed) {
    const float left = std::floor(x), bottom = std::floor(y);
    const float u = smoothstep(0, 1, x - left), v = smoothstep(0, 1, y - bottom);
    const int i = static_cast<int>(left), j = static_cast<int>(bottom);
    const auto row = [&](int at) { return mix(hash(i, at, seed), hash(i + 1, at, seed), u); };
    return 2 * mix(row(j), row(j + 1), v) - 1;
}

// Fractal Brownian motion. Each octave is rotated to hide the lattice, and `time` scrolls the octaves in
// different directions.
float fbm(float x, float y, int octaves, float time = 0) {
    float sum = 0, weight = 0.55F;
    for (int octave = 0; octave < octaves; ++octave, weight *= 0.55F) {
        sum += weight * noise(x + time, y, octave);
        const float rotated = 1.6F * x - 1.3F * y + 3;
        y = 1.3F * x + 1.6F * y;
        x = rotated;
    }
    return sum;
}

// Inverted cellular noise from 0 to 1, which looks like billows. Source: Worley, "A Cellular Texture Basis
// Function", SIGGRAPH 1996.
float worley(float x, float y, int seed) {
    const int i = static_cast<int>(std::floor(x - 0.5F)), j = static_cast<int>(std::floor(y - 0.5F));
    float nearest = 0.6F;
    for (int row = j; row <= j + 1; ++row) {
        for (int column = i; column <= i + 1; ++column) {
            const float dx = static_cast<float>(column) + 0.2F + 0.6F * hash(column, row, seed) - x;
            const float dy = static_cast<float>(row) + 0.2F + 0.6F * hash(column, row, seed + 1) - y;
            nearest = std::min(nearest, dx * dx + dy * dy);
        }
    }
    return 1 - nearest / 0.6F;
}

Texel soft(float x, float y) {
    const float inside = std::max(1 - x * x - y * y, 0.F);
    return {inside * inside * inside};
}

constexpr int disc_side = 256;
Texel disc(float x, float y) { return {saturate((1 - radius(x, y)) * disc_side / 2)}; }

Texel smoke(float x, float y) {
    const float swirl_x = x + 0.2F * noise(2.3F * x, 2.3F * y, 10);
    const float swirl_y = y + 0.2F * noise(2.3F * x, 2.3F * y, 11);
    const float detail = fbm(3 * swirl_x + 5, 3 * swirl_y + 2, 5), r = radius(x, y);
    const float billows = worley(2.6F * swirl_x, 2.6F * swirl_y, 20);
    const float density = 0.8F - r + 0.34F * detail + 0.16F * billows;
    return {smoothstep(0, 0.95F, density) * smoothstep(0.98F, 0.75F, r),
            saturate(0.66F + 0.22F * billows + 0.3F * detail)};
}

// A flame with a round base. Noise distorts it more toward its tip.
Texel flame(float x, float y) {
    const float height = (y + 1) / 2;
    const float across = x + 0.42F * height * fbm(2.2F * x + 4, 1.5F * y + 1, 3);
    const float width = 1.5F * std::sqrt(height) * (1 - height) + 0.02F;
    const float streaks = fbm(6 * across, 1.6F * y + 9, 4);
    const float density = 1 - std::abs(across) / width + 0.75F * height * streaks - 0.25F * height;
    return {smoothstep(-0.15F, 1, density) * (0.85F + 0.15F * streaks) * smoothstep(0.01F, 0.25F, height) *
            smoothstep(0.99F, 0.7F, height)};
}

// A bright core with a halo and four thin rays.
Texel spark(float x, float y) {
    const float r = radius(x, y), fade = saturate(1 - r);
    const auto ray = [&](float off_axis) {
        return gaussian(off_axis / (0.012F + 0.05F * fade * fade)) * fade;
    };
    return {saturate(gaussian(r / 0.14F) + fade * (0.7F * std::exp(-4.5F * r) + 0.8F * (ray(x) + ray(y))))};
}

// A shock wave: a sharp front with a faint wake inside it.
Texel ring(float x, float y) {
    const float r = radius(x, y), front = 0.86F;
    const float wake = r < front ? std::exp(9 * (r - front)) : gaussian((r - front) / 0.035F);
    return {(0.7F * gaussian((r - front) / 0.035F) + 0.3F * wake) * smoothstep(0.1F, 0.5F, r) *
            smoothstep(0.99F, 0.95F, r)};
}

// Six arms, each with two pairs of branches.
Texel snowflake(float x, float y) {
    constexpr float sixth = std::numbers::pi_v<float> / 3;
    const float r = radius(x, y), angle = std::abs(std::remainder(std::atan2(x, y), sixth));
    const float along = r * std::cos(angle), across = r * std::sin(angle);
    const auto branch_distance = [&](float root, float branch_angle, float length) {
        const float projection = std::clamp(
            (along - root) * std::cos(branch_angle) + across * std::sin(branch_angle), 0.F, length);
        return radius(along - root - projection * std::cos(branch_angle),
                      across - projection * std::sin(branch_angle));
    };
    const float distance = std::min({branch_distance(0, 0, 0.88F), branch_distance(0.34F, sixth, 0.26F),
                                     branch_distance(0.6F, sixth, 0.18F), along - 0.13F});
    return {std::max(smoothstep(0.065F, 0.025F, distance), 0.3F * soft(x, y).alpha)};
}

// One frame of a smoke puff that expands and dissolves as `time` goes from 0 to 1.
Texel puff(float x, float y, float time) {
    const float size = mix(0.98F, 0.55F, (1 - time) * (1 - time)), r = radius(x, y);
    if (r > 0.97F)
        return {0};
    const float detail = fbm(3.5F * x / size, 3.5F * y / size, 4, 1.2F * time);
    const float curl = noise(2.5F * x / size, 2.5F * y / size - time, 12);
    const float u = x / size + 0.16F * detail, v = y / size + 0.14F * curl;
    const float billows = 0.72F * worley(1.7F * u + 0.3F * time, 1.7F * v - 0.5F * time, 30) +
                          0.28F * worley(3 * u + 2 * v - 0.6F * time, 3 * v - 2 * u, 40);
    const float density = 0.62F - radius(u, v) + 0.36F * billows + mix(0.08F, 0.3F, time) * detail;
    const float dissolve =
        smoothstep(1.15F * time - 0.6F, 1.15F * time + 0.4F, 0.6F * billows + 0.5F * detail + 0.15F);
    return {smoothstep(0, mix(0.35F, 0.8F, time), density) * dissolve * smoothstep(0.97F, 0.85F, r),
            saturate(0.25F + 0.8F * billows * billows + 0.3F * detail)};
}

// A 4 x 4 sheet of the puff's frames, row by row from the top left.
Texel flipbook(float x, float y) {
    const float column = std::floor(2 * (x + 1)), row = std::floor(2 * (1 - y));
    return puff(4 * (x + 1) - 2 * column - 1, 1 + 2 * row - 4 * (1 - y), (4 * row + column) / 15);
}

// A seamless tile of 4 x 4 paving stones.
Texel tiles(float x, float y) {
    const float column = std::floor(2 * x), row = std::floor(2 * y);
    const float joint_distance =
        0.5F - std::max(std::abs(2 * x - column - 0.5F), std::abs(2 * y - row - 0.5F));
    const float tone = hash(static_cast<int>(column), static_cast<int>(row), 50);
    const float stone = 0.62F + 0.26F * tone + 0.17F * fbm(7 * x + 40 * tone, 7 * y, 5);
    return {1, saturate(stone * mix(0.3F, 1, smoothstep(0.004F, 0.03F, joint_distance)))};
}

int wrapped(int index, int period) { return (index % period + period) % period; }

// Gradient noise within ±1 that tiles, with `columns` x `rows` cells across the texture. Source: Perlin,
// "Improving Noise", SIGGRAPH 2002.
float tiling_noise(float x, float y, int columns, int rows, int seed) {
    // The shift keeps the lattices of different octaves, where the noise is 0, from coinciding.
    const float u = (x + 1) / 2 * static_cast<float>(columns) + hash(seed, 0, 0);
    const float v = (y + 1) / 2 * static_cast<float>(rows) + hash(seed, 1, 0);
    const int i = static_cast<int>(u), j = static_cast<int>(v);
    const auto corner = [&](int column, int row) {
        const float angle =
            2 * std::numbers::pi_v<float> * hash(wrapped(column, columns), wrapped(row, rows), seed);
        return std::cos(angle) * (u - static_cast<float>(column)) +
               std::sin(angle) * (v - static_cast<float>(row));
    };
    const auto fade = [](float t) { return t * t * t * (t * (6 * t - 15) + 10); };
    const auto row = [&](int at) {
        return mix(corner(i, at), corner(i + 1, at), fade(u - static_cast<float>(i)));
    };
    return std::numbers::sqrt2_v<float> * mix(row(j), row(j + 1), fade(v - static_cast<float>(j)));
}

// Sums octaves of tiling noise, and spreads the sum about evenly from 0 to 1, so that a rising threshold
// dissolves it at a steady rate.
float tiling_fbm(float x, float y, int columns, int rows, int octaves, int seed) {
    float sum = 0, weight = 1;
    for (int octave = 0; octave < octaves; ++octave, weight *= 0.45F)
        sum += weight * tiling_noise(x, y, columns << octave, rows << octave, seed + octave);
    return 0.5F + 0.5F * std::tanh(2.1F * sum);
}

Texel clouds(float x, float y) { return {1, tiling_fbm(x, y, 4, 4, 4, 60)}; }
Texel streaks(float x, float y) { return {1, tiling_fbm(x, y, 2, 12, 3, 70)}; }
Texel flow(float x, float y) { return {1, tiling_fbm(x, y, 3, 3, 2, 80), tiling_fbm(x, y, 3, 3, 2, 90)}; }

// Tiling Worley noise: 1 on the borders between cells, and falling toward 0 inside them.
Texel cells(float x, float y) {
    constexpr int period = 6;
    const float u = (x + 1) / 2 * period, v = (y + 1) / 2 * period;
    float nearest = 9, second = 9;
    for (int row = static_cast<int>(v) - 1; row <= static_cast<int>(v) + 1; ++row) {
        for (int column = static_cast<int>(u) - 1; column <= static_cast<int>(u) + 1; ++column) {
            const auto jitter = [&](int seed) {
                return 0.15F + 0.7F * hash(wrapped(column, period), wrapped(row, period), seed);
            };
            const float distance = radius(static_cast<float>(column) + jitter(100) - u,
                                          static_cast<float>(row) + jitter(101) - v);
            second = std::min(second, std::max(nearest, distance));
            nearest = std::min(nearest, distance);
        }
    }
    return {1, nearest / second};
}

constexpr std::array builtin_textures{
    BuiltinTexture{"builtin:soft", 128, soft},
    BuiltinTexture{"builtin:disc", disc_side, disc},
    BuiltinTexture{"builtin:square", 1, [](float /*x*/, float /*y*/) { return Texel{1}; }},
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

Image rasterize(const BuiltinTexture& builtin) {
    Image image{builtin.side, builtin.side, {}};
    image.texels.reserve(4 * static_cast<size_t>(builtin.side) * static_cast<size_t>(builtin.side));
    const auto centre = [&](int texel) {
        return static_cast<float>(2 * texel + 1) / static_cast<float>(builtin.side) - 1;
    };
    for (int row = 0; row < builtin.side; ++row) {
        for (int column = 0; column < builtin.side; ++column) {
            const Texel texel = builtin.texel(centre(column), -centre(row));
            const uint16_t grey = glm::packHalf1x16(texel.brightness * texel.alpha);
            const uint16_t green = texel.green ? glm::packHalf1x16(*texel.green) : grey;
            image.texels.insert(image.texels.end(), {grey, green, grey, glm::packHalf1x16(texel.alpha)});
        }
    }
    return image;
}

} // namespace

std::vector<std::string> builtin_texture_names() {
    std::vector<std::string> names;
    names.reserve(builtin_textures.size());
    for (const BuiltinTexture& builtin : builtin_textures)
        names.emplace_back(builtin.name);
    return names;
}

std::shared_ptr<const Image> builtin_texture(std::string_view name) {
    static std::array<std::once_flag, builtin_textures.size()> generated;
    static std::array<std::shared_ptr<const Image>, builtin_textures.size()> images;
    for (size_t i = 0; i < builtin_textures.size(); ++i) {
        if (builtin_textures[i].name == name) {
            std::call_once(generated[i], [&] {
                images[i] = std::make_shared<const Image>(rasterize(builtin_textures[i]));
            });
            return images[i];
        }
    }
    return nullptr;
}

} // namespace mote
