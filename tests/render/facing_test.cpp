#include "render/pixels.hpp"

namespace mote::test {
namespace {

std::string quad(const std::string& render, const std::string& members = R"("size": [0.5, 1])") {
    return burst(fmt::format(R"({}, "render": {{"texture": "builtin:square", {}}})", members, render));
}

std::string bounds_of(const std::string& emitter, const std::string& scene = ortho_view) {
    return lit_bounds(picture_of(effect_with_scene(emitter, scene)));
}

// Looking down at 60 degrees, whose cosine is a half.
const std::string from_above = R"("camera": {"position": [0, 4.330127, 2.5], "height": 2})";
const std::string from_right = R"("camera": {"position": [5, 0, 0], "height": 2})";

SLOW_BACKEND_TEST("a billboard is positioned and rotated about its pivot") {
    CHECK(bounds_of(quad(R"("pivot": [0, -0.5])")) == "24 0 40 32");
    CHECK(bounds_of(quad(R"("pivot": [0.5, 0])")) == "16 16 32 48");
    CHECK(bounds_of(quad(R"("pivot": [0, -0.5])", R"("size": [0.5, 1], "rotation": 90)")) == "0 24 32 40");
}

SLOW_BACKEND_TEST("a renderer's scale and colour multiply the particle's") {
    CHECK(bounds_of(quad(R"("scale": 0.5)")) == "28 24 36 40");
    const Picture tinted = picture_of(
        effect_with_scene(quad(R"("color": [0.5, 1, 0])", R"("size": 1, "color": [0.5, 0.5, 0.5])")));
    CHECK(at(tinted, 0, 0) == near(encoded({0.25, 0.5, 0}), 1));
}

SLOW_BACKEND_TEST("a stretched billboard lengthens with its apparent velocity") {
    const auto streak = [](const char* members) {
        return quad(R"("facing": "velocity", "stretch": 0.25)", std::string(R"("size": 0.25, )") + members);
    };
    CHECK(bounds_of(streak(R"("velocity": [4, 0, 0])")) == "12 28 52 36");
    CHECK(bounds_of(streak(R"("velocity": [0, -2, 9])")) == "28 20 36 44");
    CHECK(bounds_of(streak(R"("velocity": [0, 0, 9])")) == "28 28 36 36");
    CHECK(bounds_of(streak(R"("velocity": [0, 0, 0])")) == "28 28 36 36");
    // At 0.5 m off the axis and 1 m from the camera, approaching at 4 m/s appears as moving outward at 2 m/s.
    CHECK(bounds_of(streak(R"("position": [0.5, 0, 0], "velocity": [0, 0, 4])"), perspective_view) ==
          "36 28 60 36");
    // With its top as the pivot, the streak lies behind the particle.
    CHECK(bounds_of(quad(R"("facing": "velocity", "pivot": [0, 0.5])",
                         R"("size": [0.5, 1], "velocity": [1, 0, 0])")) == "0 24 32 40");
}

SLOW_BACKEND_TEST("an axis-aligned billboard rotates toward the camera only about its axis") {
    CHECK(bounds_of(quad(R"("facing": "axis")"), from_right) == "24 16 40 48");
    CHECK(bounds_of(quad(R"("facing": "axis")"), from_above) == "24 24 40 40");
    CHECK(bounds_of(quad(R"("facing": "axis", "axis": [3, 0, 0])"), from_above) == "16 24 48 40");
    CHECK(bounds_of(quad(R"("facing": "camera")"), from_above) == "24 16 40 48");
}

SLOW_BACKEND_TEST("a world-facing billboard is foreshortened, and rotates with a local-space emitter") {
    CHECK(bounds_of(quad(R"("facing": "world")")) == "24 16 40 48");
    CHECK(bounds_of(quad(R"("facing": "world")"), from_right) == "nothing");
    CHECK(bounds_of(quad(R"("facing": "world", "normal": [1.7320508, 0, 1])")) == "28 16 36 48");
    CHECK(bounds_of(quad(R"("facing": "world", "axis": [1, 0, 0])")) == "16 24 48 40");
    CHECK(bounds_of(quad(R"("facing": "world", "normal": [0, 1, 0])"), from_above) == "24 18 40 46");
    CHECK(bounds_of(quad(R"("facing": "world")",
                         R"("size": [0.5, 1], "space": "local", "orientation": [0, 60, 0])")) ==
          "28 16 36 48");
}

SLOW_BACKEND_TEST("a world-facing billboard rotates with its nested effect") {
    const TemporaryFolder folder;
    folder.write("card.json", R"({"emitters": [)" + quad(R"("facing": "world")") + "]}");
    const std::string nested =
        R"({"effects": [{"file": "card.json", "orientation": [0, 60, 0]}], "scene": {)" + ortho_view + "}}";
    CHECK(lit_bounds(picture_of(nested, 0, 64, 64, folder.path("e.json"))) == "28 16 36 48");
}

SLOW_BACKEND_TEST("a soft billboard fades in proportion to its distance from what is behind it") {
    const std::string wall = burst(
        R"("size": 4, "position": [0, 0, -0.5], "color": "#000",
           "render": {"texture": "builtin:square", "blend": "opaque"})");
    for (const std::string& view : {ortho_view, perspective_view}) {
        const auto middle = [&](const std::string& emitters) {
            return at(picture_of(effect_with_scene(emitters, view)), 0, 0);
        };
        CHECK(middle(quad(R"("soft": 2)") + "," + wall) == near(encoded(Vec(0.25)), 2));
        CHECK(middle(quad(R"("soft": 0.4)") + "," + wall) == near(white, 0));
        CHECK(middle(quad(R"("soft": 2)")) == near(white, 0));
    }
}

SLOW_BACKEND_TEST(
    "a lit billboard is brighter toward the light, and a world-facing one follows Lambert's law") {
    const auto lit_from = [](const char* direction) {
        return ortho_view +
               fmt::format(R"(, "lights": [{{"type": "directional", "direction": {}}}])", direction);
    };
    const Picture puff =
        picture_of(effect_with_scene(quad(R"("lit": true)", R"("size": 2)"), lit_from("[-1, 0, 0]")));
    CHECK(at(puff, 0.9, 0).x > 240);
    CHECK(at(puff, -0.9, 0) == near(black, 0));
    for (const char* normal : {"[0, 0, 1]", "[0, 0, -1]"}) {
        const std::string flat = quad(fmt::format(R"("lit": true, "facing": "world", "normal": {})", normal));
        CHECK(at(picture_of(effect_with_scene(flat, lit_from("[-1.7320508, 0, -1]"))), 0, 0) ==
              near(encoded(Vec(0.5)), 2));
    }
}

SLOW_BACKEND_TEST("distortion displaces what is behind it outward, and leaves what is in front unchanged") {
    const auto bar = [](int z) {
        return burst(fmt::format(R"("size": [0.25, 4], "position": [0.25, 0, {}],
                                    "render": {{"texture": "builtin:square", "blend": "opaque"}})",
                                 z));
    };
    // The pixel at x shows the background at x - 0.5 x, so the bar at 4 to 12 pixels right of the centre
    // moves to 8 to 24.
    const std::string lens = quad(R"("distortion": 0.5)", R"("size": 2)");
    CHECK(lit_bounds(picture_of(effect_with_scene(lens + "," + bar(-1)))) == "40 0 56 64");
    CHECK(lit_bounds(picture_of(effect_with_scene(lens + "," + bar(1)))) == "36 0 44 64");
    const std::string clear = quad(R"("distortion": 0.5)", R"("size": 2, "color": "#ffffff00")");
    CHECK(lit_bounds(picture_of(effect_with_scene(clear + "," + bar(-1)))) == "36 0 44 64");
}

} // namespace
} // namespace mote::test
