#include "render/pixels.hpp"

#include <numbers>

namespace mote::test {
namespace {

// Returns a ribbon, 4 pixels wide, through `count` particles that `offset` places.
std::string ribbon_through(const std::string& offset, int count, const std::string& ribbon = "",
                           const std::string& members = "") {
    return effect_with_scene(
        burst(fmt::format(R"("offset": {}, "size": 0.125{}, "render": {{"type": "ribbon", {}}})", offset,
                          members, ribbon),
              count));
}

SLOW_BACKEND_TEST("a ribbon joins a burst on a line into a beam", cpu_and_compute) {
    const Picture picture = picture_of(effect_with_scene(burst(
        R"("shape": {"type": "line", "from": [-0.75, 0.5, 0], "to": [0.5, 0.5, 0]}, "size": 0.125, "render": "ribbon")",
        9)));
    CHECK(lit_bounds(picture) == "8 14 48 18");
    CHECK(total_light(picture) == near(40.0 * 4, 0.5));
    CHECK(total_light(picture_of(ribbon_through("[0, 0, 0]", 1))) == 0);
}

SLOW_BACKEND_TEST("a ribbon skips dead particles, and `along` runs by distance from the youngest",
                  cpu_and_compute) {
    const std::string effect =
        ribbon_through(R"(["index * index / 16 - 0.5", "index == 2 ? 0.5 : 0", 0])", 5,
                       R"("color": ["along", 0, 0])", R"(, "lifetime": "index == 2 ? 0.105 : 9")");
    CHECK(at(picture_of(effect, 0.102), -0.25, 0.48).x > 100);
    for (const double time : {0.11, 0.5}) { // Within the step of its death, and later.
        const Picture picture = picture_of(effect, time);
        CHECK(at(picture, -0.25, 0.48) == near(black, 0));
        for (const int x : {20, 30, 44})
            CHECK(light_at(picture, x, 32) == near((47.5 - x) / 32, 0.01));
    }
}

SLOW_BACKEND_TEST("each copy and each parent has its own ribbon", cpu_and_compute) {
    // The particles of the two strips spawn in turn.
    const std::string strips =
        R"("rate": 16, "lifetime": 9, "speed": 0, "velocity": [1, 0, 0], "size": 0.125, "render": "ribbon")";
    for (const std::string& emitters :
         {R"({"copies": 2, "position": [-0.5, "copy - 0.5", 0], )" + strips + "}",
          burst(R"("name": "p", "lifetime": 9, "offset": [-0.5, "index - 0.5", 0], "size": 0)", 2) +
              R"(, {"parent": "p", )" + strips + "}"}) {
        const Picture picture = picture_of(effect_with_scene(emitters), 1 + 1 / 32.0);
        CHECK(lit_bounds(picture) == "17 14 47 50");
        CHECK(total_light(picture) == near(2.0 * 30 * 4, 1));
    }
}

SLOW_BACKEND_TEST("a ribbon keeps its width round a corner, with no gap, overlap or spike", cpu_and_compute) {
    const std::string translucent = R"("width": 2, "color": [1, 1, 1, 0.5])";
    const Picture square = picture_of(
        ribbon_through(R"(["index == 0 ? -0.5 : 0.5", "index == 2 ? 0.5 : -0.5", 0])", 3, translucent));
    CHECK(total_light(square) == near(0.5 * 64 * 8, 2));
    CHECK(light_at(square, 51, 51) == near(0.5, 0.01));
    CHECK(light_at(square, 46, 46) == near(0.5, 0.01));

    const Picture hairpin = picture_of(
        ribbon_through(R"(["index == 1 ? 0.5 : -0.5", "index == 2 ? 0.02 : 0", 0])", 3, R"("width": 2)"));
    for (int y = 0; y < 64; ++y)
        CHECK(light_at(hairpin, 57, y) == 0);
    for (const int x : {20, 32, 45})
        CHECK((light_at(hairpin, x, 29) == 1 && light_at(hairpin, x, 34) == 1));
}

SLOW_BACKEND_TEST("smoothing makes a ribbon through points of a circle follow the circle", cpu_and_compute) {
    // The pixel is on the circle, halfway between two points and 3 pixels from their chord.
    for (const int pieces : {1, 6})
        CHECK(at(picture_of(ribbon_through(R"-("polar(60 * index, 0.75)")-", 7,
                                           fmt::format(R"("smooth": {})", pieces))),
                 0, 0.76) == near(pieces > 1 ? white : black, 0));
}

SLOW_BACKEND_TEST("a texture with a tile length does not stretch with the spacing or the speed",
                  cpu_and_compute) {
    const std::string tiled = R"-("tile_length": 0.5, "pixel": {"color": ["fract(uv.x)", 0, 0]})-";
    for (const std::string& effect :
         {ribbon_through(R"(["index * index * 0.09375 - 0.75", 0, 0])", 5, tiled),
          effect_with_scene(burst(R"("offset": ["1.5 * age * age - 0.75", 0, 0], "size": 0.125, "lifetime": 9,
                                     "render": {"type": "trail", "duration": 1, )" +
                                  tiled + "}"))}) {
        const Picture picture = picture_of(effect, effect.find("trail") != std::string::npos ? 1 : 0);
        for (const int x : {12, 20, 28, 44, 52})
            CHECK(light_at(picture, x, 32) == near(std::fmod((55.5 - x) / 16, 1), 0.02));
    }
}

SLOW_BACKEND_TEST("a ribbon that faces the world lies across its normal", cpu_and_compute) {
    const auto area = [](const char* normal) {
        return total_light(picture_of(
            ribbon_through(R"(["index - 0.5", 0, 0])", 2,
                           fmt::format(R"("width": 4, "facing": "world", "normal": {})", normal))));
    };
    CHECK(area("[0, 0, 1]") == near(32.0 * 16, 1));
    CHECK(area("[0, 0.866, 0.5]") == near(32.0 * 8, 1));
}

} // namespace
} // namespace mote::test
