#pragma once

#include "assets/image.hpp"
#include "support/gl_harness.hpp"

#include <fmt/core.h>

// What the tests of the renderers share. Their pictures are 64 pixels a side unless they say otherwise.
namespace mote::test {

// A metre is 32 pixels, and the origin is at the corner between the four in the middle.
inline const std::string ortho_view = R"("camera": {"height": 2})";
// The same at the origin, 1 m from the eye.
inline const std::string perspective_view = R"("camera": {"position": [0, 0, 1], "fov": 90})";
// Shows a surface in its own colour.
inline const std::string ambient_light = R"(, "lights": [{"type": "ambient"}])";

inline const Vec black(0), white(255), red(255, 0, 0), green(0, 255, 0), blue(0, 0, 255);

// An emitter of `count` particles at time 0, at rest unless they are given a `velocity`.
inline std::string burst(const std::string& members, int count = 1) {
    return fmt::format(R"({{"bursts": [{{"count": {}}}], "speed": 0, {}}})", count, members);
}

inline std::string effect_with_scene(const std::string& emitters, const std::string& scene = ortho_view) {
    return fmt::format(R"({{"emitters": [{}], "scene": {{{}}}}})", emitters, scene);
}

// The pixel that holds a point, in `ortho_view`.
inline Vec at(const Picture& picture, double x, double y) {
    return pixel(picture, static_cast<int>(std::floor(32 + 32 * x)),
                 static_cast<int>(std::floor(32 - 32 * y)));
}

// Of the red channel, as linear light.
inline double light_at(const Picture& picture, int x, int y) {
    return srgb_to_linear(pixel(picture, x, y).x / 255);
}

// For white on black, the area in pixels.
inline double total_light(const Picture& picture) {
    double sum = 0;
    for (int y = 0; y < picture.height; ++y)
        for (int x = 0; x < picture.width; ++x)
            sum += light_at(picture, x, y);
    return sum;
}

// The left, top, right and bottom edges of the pixels that are more than half lit, as text.
inline std::string lit_bounds(const Picture& picture) {
    int left = picture.width, top = picture.height, right = 0, bottom = 0;
    for (int y = 0; y < picture.height; ++y) {
        for (int x = 0; x < picture.width; ++x) {
            if (light_at(picture, x, y) > 0.5) {
                left = std::min(left, x);
                top = std::min(top, y);
                right = std::max(right, x + 1);
                bottom = std::max(bottom, y + 1);
            }
        }
    }
    return right == 0 ? "nothing" : fmt::format("{} {} {} {}", left, top, right, bottom);
}

// A PNG of blocks of colour, `side` texels each, row by row.
inline std::string blocks_png(int columns, const std::vector<Vec>& colors, int side = 1) {
    const int rows = static_cast<int>(colors.size()) / columns;
    std::vector<uint8_t> texels;
    for (int y = 0; y < rows * side; ++y)
        for (int x = 0; x < columns * side; ++x)
            for (int channel = 0; channel < 3; ++channel)
                texels.push_back(static_cast<uint8_t>(colors.at(y / side * columns + x / side)[channel]));
    return encode_png(columns * side, rows * side, 3, texels.data());
}

} // namespace mote::test
