#include "render/pixels.hpp"

namespace mote::test {
namespace {

// Looks down, with +X to the right and +Z toward the bottom of the picture.
const std::string overhead = R"("camera": {"position": [0, 5, 0], "height": 2})";

// Returns an emitter whose surface has 4 x 2 cells, each 8 pixels wide.
std::string sheet(const std::string& members = "", const std::string& render = "", int count = 15) {
    return burst(fmt::format(R"("shape": {{"type": "grid", "size": [1, 0.5], "count": [5, 3]}}{},
                                "render": {{"type": "surface"{}}})",
                             members, render),
                 count);
}

SLOW_BACKEND_TEST("a surface spans its grid from edge to edge, without gaps or overlaps") {
    const Picture picture = picture_of(effect_with_scene(sheet(), overhead + ambient_light));
    CHECK(lit_bounds(picture) == "16 24 48 40");
    CHECK(total_light(picture) == 32 * 16);
    const std::string additive = sheet(R"(, "color": [0.25, 0, 0])", R"(, "blend": "additive")");
    CHECK(total_light(picture_of(effect_with_scene(additive, overhead + ambient_light))) ==
          near(32 * 16 / 4.0, 1));
}

SLOW_BACKEND_TEST("a surface is shaded by its normal, on both sides") {
    // A slope of 0.75 has a normal of (-0.6, 0.8, 0).
    const std::string ramp = sheet(R"(, "offset": [0, "0.75 * position.x", 0])");
    const auto lit = [&](const char* eye, const char* direction) {
        return picture_of(effect_with_scene(ramp, fmt::format(R"("camera": {{"position": {}, "height": 2}},
                                                      "lights": [{{"type": "directional", "direction": {}}}])",
                                                              eye, direction)));
    };
    const Picture top = lit("[0, 5, 0]", "[0, -1, 0]");
    CHECK(light_at(top, 32, 32) == near(0.8, 0.01));
    CHECK(light_at(top, 16, 24) == near(0.8, 0.01));
    CHECK(light_at(lit("[0, 5, 0]", "[1, 0, 0]"), 32, 32) == near(0.6, 0.01));
    CHECK(light_at(lit("[0, -5, 0]", "[0, 1, 0]"), 32, 32) == near(0.8, 0.01));
    CHECK(light_at(lit("[0, -5, 0]", "[0, -1, 0]"), 32, 32) == 0);
}

SLOW_BACKEND_TEST("a texture spans the surface with its top toward -Z") {
    const TemporaryFolder folder;
    folder.write("flag.png", blocks_png(2, {red, green, blue, white}, 8));
    const Picture picture =
        picture_of(effect_with_scene(sheet("", R"(, "texture": "flag.png")"), overhead + ambient_light), 0,
                   64, 64, folder.path("e.json"));
    CHECK(pixel(picture, 24, 28) == near(red, 0));
    CHECK(pixel(picture, 40, 28) == near(green, 0));
    CHECK(pixel(picture, 24, 36) == near(blue, 0));
}

SLOW_BACKEND_TEST("a surface omits only the cells around a dead or missing particle") {
    const std::string scene = overhead + ambient_light;
    const std::string torn =
        effect_with_scene(sheet(R"(, "lifetime": "index == 1 || index == 14 ? 0.1 : 9")"), scene);
    for (const double time : {0.1, 0.5}) { // Before and after the dead particles are removed.
        const Picture picture = picture_of(torn, time);
        CHECK(total_light(picture) == 5 * 64);
        CHECK(pixel(picture, 28, 28) == near(black, 0));
        CHECK(pixel(picture, 44, 36) == near(black, 0));
    }
    CHECK(total_light(picture_of(effect_with_scene(sheet("", "", 12), scene))) == 5 * 64);
}

SLOW_BACKEND_TEST("an antialiased surface has no cracks at a glancing angle") {
    const std::string floor =
        burst(R"("shape": {"type": "grid", "size": 20, "count": [40, 40]}, "render": "surface")", 1600);
    const Picture picture = picture_of(effect_with_scene(
        floor, R"("camera": {"position": [1, 1, 5], "fov": 10}, "antialias": true)" + ambient_light));
    CHECK(total_light(picture) == 64 * 64);
}

SLOW_BACKEND_TEST("each copy of an emitter has a surface of its own") {
    const Picture picture = picture_of(effect_with_scene(
        sheet(R"(, "copies": 2, "position": [0, 0, "copy - 0.5"])"), overhead + ambient_light));
    CHECK(lit_bounds(picture) == "16 8 48 56");
    CHECK(total_light(picture) == 2 * 32 * 16);
}

} // namespace
} // namespace mote::test
