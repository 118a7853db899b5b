#include "assets/image.hpp"
#include "support/gl_harness.hpp"

#include <fmt/core.h>

namespace mote::test {
namespace {

// Returns an effect with particles at rest on a background of 0.2. The default camera has 32 pixels per
// metre.
std::string resting_particles(const std::string& members, const std::string& camera = R"({"height": 2})",
                              int count = 1) {
    return one_emitter(fmt::format(R"("bursts": [{{"count": {}}}], "speed": 0, {})", count, members),
                       fmt::format(R"("scene": {{"background": [0.2, 0.2, 0.2], "camera": {}}})", camera));
}

const Vec grey = encoded({0.2, 0.2, 0.2});

// Counts the nearly white pixels in the middle row and in the middle column.
std::pair<int, int> extent(const Picture& picture) {
    std::pair<int, int> covered;
    for (int i = 0; i < picture.width; ++i) {
        covered.first += pixel(picture, i, picture.height / 2).x > 200 ? 1 : 0;
        covered.second += pixel(picture, picture.width / 2, i).x > 200 ? 1 : 0;
    }
    return covered;
}

SLOW_BACKEND_TEST("a hex colour is rendered exactly") {
    const Picture picture = picture_of(
        resting_particles(R"("size": 1, "color": "#3c96e1", "render": {"texture": "builtin:square"})"));
    CHECK(pixel(picture, 32, 32) == near(Vec(0x3c, 0x96, 0xe1), 0));
    CHECK(pixel(picture, 2, 2) == near(grey, 1));
}

SLOW_BACKEND_TEST("each blend mode follows its equation, in linear light") {
    const Vec color(0.6, 0.3, 0.1), behind(0.2);
    const double alpha = 0.5;
    const std::vector<std::pair<const char*, Vec>> modes{{"alpha", color * alpha + behind * (1 - alpha)},
                                                         {"additive", color * alpha + behind},
                                                         {"premultiplied", color + behind * (1 - alpha)},
                                                         {"multiply", behind * (color * alpha + (1 - alpha))},
                                                         {"screen", behind + color * alpha * (1.0 - behind)},
                                                         {"opaque", color}};
    for (const auto& mode : modes) {
        INFO(mode.first);
        const std::string members = fmt::format(
            R"("size": 1, "color": [0.6, 0.3, 0.1, 0.5], "render": {{"texture": "builtin:square", "blend": "{}"}})",
            mode.first);
        CHECK(pixel(picture_of(resting_particles(members)), 32, 32) == near(encoded(mode.second), 1.5));
    }
}

SLOW_BACKEND_TEST("size is in metres and follows perspective, and rotation and spin rotate the sprite") {
    const std::string square = R"("render": {"texture": "builtin:square"}, )",
                      perspective = R"({"position": [0, 0, 2], "fov": 90})";
    CHECK(extent(picture_of(resting_particles(square + R"("size": [1, 0.5])"))) == std::pair(32, 16));
    CHECK(extent(picture_of(resting_particles(square + R"("size": [1, 0.5], "rotation": 90)"))) ==
          std::pair(16, 32));
    CHECK(extent(picture_of(resting_particles(square + R"("size": [1, 0.5], "spin": 180)"), 0.5)) ==
          std::pair(16, 32));
    CHECK(extent(picture_of(resting_particles(square + R"("size": 1)", perspective))) == std::pair(16, 16));
    CHECK(extent(picture_of(resting_particles(square + R"("size": 1, "position": [0, 0, -2])",
                                              perspective))) == std::pair(8, 8));
    CHECK(extent(picture_of(resting_particles(
              square + R"("size": 1)", R"({"position": [0, 2, 0], "fov": 90})"))) == std::pair(16, 16));

    const Picture tilted = picture_of(resting_particles(square + R"("size": [2, 0.2], "rotation": 45)"));
    CHECK(pixel(tilted, 48, 15).x == 255); // Anticlockwise: the right end goes up.
    CHECK(pixel(tilted, 48, 48) == near(grey, 1));
}

SLOW_BACKEND_TEST("blended particles are drawn back to front, from either side") {
    // There are enough particles to span several tiles of the GPU sort. Only the nearest and farthest are
    // coloured.
    const std::string line =
        R"-("size": 1, "offset": [0, 0, "index == 700 ? 1 : index == 900 ? -1 : random(-0.9, 0.9)"],
                                "color": ["index == 700", "index == 900", 0], )-";
    const auto middle = [&](const std::string& render, const char* camera) {
        return pixel(
            picture_of(resting_particles(line + R"("render": {"texture": "builtin:square")" + render + "}",
                                         camera, 1500),
                       0, 8, 8),
            4, 4);
    };
    CHECK(middle("", R"({"position": [0, 0, 5], "height": 2})") == near(Vec(255, 0, 0), 0));
    CHECK(middle("", R"({"position": [0, 0, -5], "height": 2})") == near(Vec(0, 255, 0), 0));
    CHECK(middle(R"(, "sort": false)", R"({"height": 2})") == near(Vec(0, 0, 0), 0));
    CHECK(middle(R"(, "blend": "opaque")", R"({"height": 2})") == near(Vec(255, 0, 0), 0));
}

SLOW_BACKEND_TEST("at equal depth, the newest is on top") {
    const std::string members =
        R"("size": 1, "color": ["index == 1299", 0, 0], "render": {"texture": "builtin:square"})";
    CHECK(pixel(picture_of(resting_particles(members, R"({"height": 2})", 1300), 0, 8, 8), 4, 4) ==
          near(Vec(255, 0, 0), 0));
}

SLOW_BACKEND_TEST("a texture is upright, and its transparent black texels leave no dark fringe") {
    const TemporaryFolder folder;
    const std::array<uint8_t, 16> texels{255, 255, 255, 255, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0};
    folder.write("corner.png", encode_png(2, 2, 4, texels.data()));
    const Picture picture = picture_of(resting_particles(R"("size": 2, "render": {"texture": "corner.png"})"),
                                       0, 64, 64, folder.path("e.json"));
    CHECK(pixel(picture, 4, 4) == near(Vec(255), 0));
    CHECK(pixel(picture, 60, 4) == near(grey, 1));
    CHECK(pixel(picture, 4, 60) == near(grey, 1));
    CHECK(pixel(picture, 24, 4) == near(encoded(Vec(0.2 + 0.8 * (48 - 24.5) / 32)), 2));
    CHECK(*std::min_element(picture.pixels.begin(), picture.pixels.end()) >= grey.x - 1);
}

SLOW_BACKEND_TEST("between steps, a particle is drawn only during its lifetime") {
    const std::string effect =
        one_emitter(R"("bursts": [{"time": 0.3, "count": 1}], "lifetime": 0.4, "speed": 0, "size": 1)",
                    R"("steps_per_second": 1, "scene": {"camera": {"height": 2}})");
    CHECK(pixel(picture_of(effect, 0.2), 32, 32).x == 0);
    CHECK(pixel(picture_of(effect, 0.5), 32, 32).x > 250);
    CHECK(pixel(picture_of(effect, 0.8), 32, 32).x == 0);
}

SLOW_BACKEND_TEST("the automatic camera frames an effect at any position and size") {
    for (const char* members :
         {R"("size": 0.1)", R"("position": [500, -40, 90], "speed": 30, "spread": 180, "size": 3)"}) {
        const Picture picture = picture_of(one_emitter(std::string(R"("rate": 400, )") + members), 1);
        int top = 64, bottom = -1;
        for (int y = 0; y < 64; ++y) {
            for (int x = 0; x < 64; ++x) {
                top = pixel(picture, x, y).x > 30 ? std::min(top, y) : top;
                bottom = pixel(picture, x, y).x > 30 ? y : bottom;
            }
        }
        CHECK(top > 0);
        CHECK(bottom < 63);
        CHECK(bottom - top > 28);
    }
}

} // namespace
} // namespace mote::test
