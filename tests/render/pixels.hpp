#pragma once

#include "assets/image.hpp"
#include "support/gl_harness.hpp"

#include <fmt/core.h>

// Helpers for the renderer tests. Pictures are 64 by 64 pixels unless a test says otherwise.
namespace mote::test {

// An orthographic camera with 32 pixels per metre. The origin is at the centre of the picture, on a pixel
// corner.
inline const std::string ortho_view = R"("camera": {"height": 2})";
// A perspective camera 1 m from the origin, with the same scale at that distance.
inline const std::string perspective_view = R"("camera": {"position": [0, 0, 1], "fov": 90})";
// Uniform white light, which shows a surface's unshaded colour.
inline const std::string ambient_light = R"(, "lights": [{"type": "ambient"}])";

inline const Vec black(0), white(255), red(255, 0, 0), green(0, 255, 0), blue(0, 0, 255);

// Returns an emitter that spawns `count` particles at time 0, at rest unless `members` has a `velocity`.
inline std::string burst(const std::string& members, int count = 1) {
    return fmt::format(R"({{"bursts": [{{"count": {}}}], "speed": 0, {}}})", count, members);
}

inline std::string effect_with_scene(const std::string& emitters, const std::string& scene = ortho_view) {
    return fmt::format(R"({{"emitters": [{}], "scene": {{{}}}}})", emitters, scene);
}

// Returns the pixel that contains a world-space point, in `ortho_view`.
inline Vec at(const Picture& picture, double x, double y) {
    return pixel(picture, static_cast<int>(std::floor(32 + 32 * x)),
                 static_cast<int>(std::floor(32 - 32 * y)));
}

// Returns a pixel's red channel in linear light.
inline double light_at(const Picture& picture, int x, int y) {
    return srgb_to_linear(pixel(picture, x, y).x / 255);
}

// Sums the red channel in linear light. For white on black, that is the covered area in pixels.
inline double total_light(const Picture& picture) {
    double sum = 0;
    for (int y = 0; y < picture.height; ++y)
        for (int x = 0; x < picture.width; ++x)
            sum += light_at(picture, x, y);
    return sum;
}

// Returns "left top right bottom" for the pixels that are more than half lit, or "nothing".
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

// Encodes a PNG of square blocks, `side` texels wide. `colors` is in row-major order.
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
