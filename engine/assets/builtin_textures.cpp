#include "assets/builtin_textures.hpp"

#include <glm/gtc/packing.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <mutex>
#include <numbers>

namespace mote {
namespace {

// A grey, so that a particle's colour decides the hue.
struct Texel {
    float coverage;
    float brightness = 1;
};

// `texel` takes x and y from -1 to 1, Y up.
struct Recipe {
    const char* name;
    int side;
    Texel (*texel)(float x, float y);
};

float saturate(float value) { return std::clamp(value, 0.F, 1.F); }
float mix(float a, float b, float share) { return a + (b - a) * share; }
float bell(float x) { return std::exp(-x * x); }
float radius(float x, float y) { return std::sqrt(x * x + y * y); }

float smoothstep(float from, float to, float value) {
    const float t = saturate((value - from) / (to - from));
    return t * t * (3 - 2 * t);
}

// From 0 to 1.
float hash(int x, int y, int z) {
    uint32_t bits = static_cast<uint32_t>(x) * 0x9e3779b1U ^ static_cast<uint32_t>(y) * 0x85ebca77U ^
                    static_cast<uint32_t>(z) * 0xc2b2ae3dU;
    bits = (bits ^ (bits >> 15)) * 0x2c1b3c6dU;
    return static_cast<float>((bits ^ (bits >> 13)) & 0xffffU) / 65535;
}

// Value noise from -1 to 1.
float noise(float x, float y, int layer) {
    const float left = std::floor(x), low = std::floor(y);
    const float u = smoothstep(0, 1, x - left), v = smoothstep(0, 1, y - low);
    const int i = static_cast<int>(left), j = static_cast<int>(low);
    const auto row = [&](int at) { return mix(hash(i, at, layer), hash(i + 1, at, layer), u); };
    return 2 * mix(row(j), row(j + 1), v) - 1;
}

// Octaves of noise, each turned to hide the lattice. As `time` passes they slide against each other.
float wisps(float x, float y, int octaves, float time = 0) {
    float sum = 0, weight = 0.55F;
    for (int octave = 0; octave < octaves; ++octave, weight *= 0.55F) {
        sum += weight * noise(x + time, y, octave);
        const float turned = 1.6F * x - 1.3F * y + 3;
        y = 1.3F * x + 1.6F * y;
        x = turned;
    }
    return sum;
}

// Round heaps with creases between them, from 0 to 1: Worley's cellular noise, upside down.
float heaps(float x, float y, int layer) {
    const int i = static_cast<int>(std::floor(x - 0.5F)), j = static_cast<int>(std::floor(y - 0.5F));
    float nearest = 0.6F;
    for (int row = j; row <= j + 1; ++row) {
        for (int column = i; column <= i + 1; ++column) {
            const float dx = static_cast<float>(column) + 0.2F + 0.6F * hash(column, row, layer) - x;
            const float dy = static_cast<float>(row) + 0.2F + 0.6F * hash(column, row, layer + 1) - y;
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
    const float detail = wisps(3 * swirl_x + 5, 3 * swirl_y + 2, 5), r = radius(x, y);
    const float lumps = heaps(2.6F * swirl_x, 2.6F * swirl_y, 20);
    const float density = 0.8F - r + 0.34F * detail + 0.16F * lumps;
    return {smoothstep(0, 0.95F, density) * smoothstep(0.98F, 0.75F, r),
            saturate(0.66F + 0.22F * lumps + 0.3F * detail)};
}

// A tongue with a round foot, which wavers and frays toward its tip.
Texel flame(float x, float y) {
    const float height = (y + 1) / 2;
    const float across = x + 0.42F * height * wisps(2.2F * x + 4, 1.5F * y + 1, 3);
    const float width = 1.5F * std::sqrt(height) * (1 - height) + 0.02F;
    const float streaks = wisps(6 * across, 1.6F * y + 9, 4);
    const float density = 1 - std::abs(across) / width + 0.75F * height * streaks - 0.25F * height;
    return {smoothstep(-0.15F, 1, density) * (0.85F + 0.15F * streaks) * smoothstep(0.01F, 0.25F, height) *
            smoothstep(0.99F, 0.7F, height)};
}

// A hot core in a halo, with four thin rays.
Texel spark(float x, float y) {
    const float r = radius(x, y), fade = saturate(1 - r);
    const auto ray = [&](float off_axis) { return bell(off_axis / (0.012F + 0.05F * fade * fade)) * fade; };
    return {saturate(bell(r / 0.14F) + fade * (0.7F * std::exp(-4.5F * r) + 0.8F * (ray(x) + ray(y))))};
}

// A shock wave: a sharp front with a faint wake inside it.
Texel ring(float x, float y) {
    const float r = radius(x, y), front = 0.86F;
    const float wake = r < front ? std::exp(9 * (r - front)) : bell((r - front) / 0.035F);
    return {(0.7F * bell((r - front) / 0.035F) + 0.3F * wake) * smoothstep(0.1F, 0.5F, r) *
            smoothstep(0.99F, 0.95F, r)};
}

// Six arms, each with two pairs of branches.
Texel snowflake(float x, float y) {
    constexpr float sixth = std::numbers::pi_v<float> / 3;
    const float r = radius(x, y), angle = std::abs(std::remainder(std::atan2(x, y), sixth));
    const float along = r * std::cos(angle), across = r * std::sin(angle);
    const auto from_twig = [&](float root, float turn, float length) {
        const float reach =
            std::clamp((along - root) * std::cos(turn) + across * std::sin(turn), 0.F, length);
        return radius(along - root - reach * std::cos(turn), across - reach * std::sin(turn));
    };
    const float distance = std::min({from_twig(0, 0, 0.88F), from_twig(0.34F, sixth, 0.26F),
                                     from_twig(0.6F, sixth, 0.18F), along - 0.13F});
    return {std::max(smoothstep(0.065F, 0.025F, distance), 0.3F * soft(x, y).coverage)};
}

// One frame of a ball of smoke that swells, rolls and breaks up, as `time` goes from 0 to 1.
Texel puff(float x, float y, float time) {
    const float size = mix(0.98F, 0.55F, (1 - time) * (1 - time)), r = radius(x, y);
    if (r > 0.97F)
        return {0};
    const float detail = wisps(3.5F * x / size, 3.5F * y / size, 4, 1.2F * time);
    const float curl = noise(2.5F * x / size, 2.5F * y / size - time, 12);
    const float u = x / size + 0.16F * detail, v = y / size + 0.14F * curl;
    const float lumps = 0.72F * heaps(1.7F * u + 0.3F * time, 1.7F * v - 0.5F * time, 30) +
                        0.28F * heaps(3 * u + 2 * v - 0.6F * time, 3 * v - 2 * u, 40);
    const float density = 0.62F - radius(u, v) + 0.36F * lumps + mix(0.08F, 0.3F, time) * detail;
    const float torn =
        smoothstep(1.15F * time - 0.6F, 1.15F * time + 0.4F, 0.6F * lumps + 0.5F * detail + 0.15F);
    return {smoothstep(0, mix(0.35F, 0.8F, time), density) * torn * smoothstep(0.97F, 0.85F, r),
            saturate(0.25F + 0.8F * lumps * lumps + 0.3F * detail)};
}

// 4 x 4 frames, in reading order.
Texel flipbook(float x, float y) {
    const float column = std::floor(2 * (x + 1)), row = std::floor(2 * (1 - y));
    return puff(4 * (x + 1) - 2 * column - 1, 1 + 2 * row - 4 * (1 - y), (4 * row + column) / 15);
}

// 4 x 4 paving stones that repeat without a seam.
Texel tiles(float x, float y) {
    const float column = std::floor(2 * x), row = std::floor(2 * y);
    const float from_joint = 0.5F - std::max(std::abs(2 * x - column - 0.5F), std::abs(2 * y - row - 0.5F));
    const float tone = hash(static_cast<int>(column), static_cast<int>(row), 50);
    const float stone = 0.62F + 0.26F * tone + 0.17F * wisps(7 * x + 40 * tone, 7 * y, 5);
    return {1, saturate(stone * mix(0.3F, 1, smoothstep(0.004F, 0.03F, from_joint)))};
}

constexpr std::array recipes{
    Recipe{"builtin:soft", 128, soft},
    Recipe{"builtin:disc", disc_side, disc},
    Recipe{"builtin:square", 1, [](float /*x*/, float /*y*/) { return Texel{1}; }},
    Recipe{"builtin:smoke", 256, smoke},
    Recipe{"builtin:flame", 128, flame},
    Recipe{"builtin:spark", 128, spark},
    Recipe{"builtin:ring", 256, ring},
    Recipe{"builtin:snowflake", 128, snowflake},
    Recipe{"builtin:flipbook", 512, flipbook},
    Recipe{"builtin:tiles", 512, tiles},
};

Image paint(const Recipe& recipe) {
    Image image{recipe.side, recipe.side, {}};
    image.texels.reserve(4 * static_cast<size_t>(recipe.side) * static_cast<size_t>(recipe.side));
    const auto centre = [&](int texel) {
        return static_cast<float>(2 * texel + 1) / static_cast<float>(recipe.side) - 1;
    };
    for (int row = 0; row < recipe.side; ++row) {
        for (int column = 0; column < recipe.side; ++column) {
            const Texel texel = recipe.texel(centre(column), -centre(row));
            const uint16_t grey = glm::packHalf1x16(texel.brightness * texel.coverage);
            image.texels.insert(image.texels.end(), {grey, grey, grey, glm::packHalf1x16(texel.coverage)});
        }
    }
    return image;
}

} // namespace

std::vector<std::string> builtin_texture_names() {
    std::vector<std::string> names;
    names.reserve(recipes.size());
    for (const Recipe& recipe : recipes)
        names.emplace_back(recipe.name);
    return names;
}

std::shared_ptr<const Image> builtin_texture(std::string_view name) {
    static std::array<std::once_flag, recipes.size()> painted;
    static std::array<std::shared_ptr<const Image>, recipes.size()> images;
    for (size_t i = 0; i < recipes.size(); ++i) {
        if (recipes[i].name == name) {
            std::call_once(painted[i], [&] { images[i] = std::make_shared<const Image>(paint(recipes[i])); });
            return images[i];
        }
    }
    return nullptr;
}

} // namespace mote
