#include "render/pixels.hpp"

#include <numbers>

namespace mote::test {
namespace {

using std::numbers::pi;

SLOW_BACKEND_TEST("a sphere is visible with default settings") {
    const Picture picture = picture_of(R"({"emitters": [{"rate": 50, "render": {"type": "sphere"}}]})", 1);
    CHECK(total_light(picture) > 50);
}

SLOW_BACKEND_TEST("a sphere's silhouette is its tangent cone from the camera") {
    const std::string ball = burst(R"("size": 1.2, "render": "sphere")");
    // From 1 m away, a radius of 0.6 m subtends a half-angle whose tangent is 0.75.
    CHECK(total_light(picture_of(effect_with_scene(ball, perspective_view + ambient_light))) ==
          near(pi * 24 * 24, 12));
    CHECK(total_light(picture_of(effect_with_scene(ball, ortho_view + ambient_light))) ==
          near(pi * 19.2 * 19.2, 12));

    // With antialiasing, pixels on the outline are partly covered.
    const Picture smooth =
        picture_of(effect_with_scene(burst(R"("size": 1.03125, "render": "sphere")"),
                                     ortho_view + ambient_light + R"(, "antialias": true)"));
    CHECK(light_at(smooth, 48, 32) == near(0.5, 0.26));
}

SLOW_BACKEND_TEST("a sphere writes its true depth") {
    // A black quad 0.4 m in front of the centre cuts a circle of radius 0.3 m from a sphere of radius 0.5 m.
    const std::string emitters = burst(R"("size": 1, "render": "sphere")") + "," +
                                 burst(R"("size": 4, "position": [0, 0, 0.4], "color": "#000",
                                          "render": {"texture": "builtin:square"})");
    CHECK(total_light(picture_of(effect_with_scene(emitters, ortho_view + ambient_light))) ==
          near(pi * 9.6 * 9.6, 8));
    CHECK(total_light(picture_of(effect_with_scene(emitters, perspective_view + ambient_light))) ==
          near(pi * 16 * 16, 12));
}

SLOW_BACKEND_TEST("a sphere is shaded by its normal") {
    const Picture picture = picture_of(
        effect_with_scene(burst(R"("size": 2, "render": "sphere")"),
                          ortho_view + R"(, "lights": [{"type": "directional", "direction": [-1, 0, 0]}])"));
    for (const int x : {8, 16, 28})
        CHECK(light_at(picture, 32 + x, 32) == near((x + 0.5) / 32, 0.01));
    CHECK(light_at(picture, 24, 32) == 0);
}

SLOW_BACKEND_TEST("a sphere's texture is an equirectangular map that follows its rotation") {
    const TemporaryFolder folder;
    folder.write("map.png", blocks_png(2, {red, green, blue, white}, 16));
    const auto globe = [&](int rotation) {
        const std::string ball = burst(fmt::format(
            R"("size": 2, "rotation": {}, "render": {{"type": "sphere", "texture": "map.png"}})", rotation));
        return picture_of(effect_with_scene(ball, ortho_view + ambient_light), 0, 64, 64,
                          folder.path("e.json"));
    };
    const Picture unrotated = globe(0);
    CHECK(at(unrotated, -0.4, 0.4) == near(red, 0));
    CHECK(at(unrotated, 0.4, 0.4) == near(green, 0));
    CHECK(at(unrotated, -0.4, -0.4) == near(blue, 0));
    CHECK(at(globe(90), 0.4, 0.4) == near(red, 0));
}

SLOW_BACKEND_TEST("a translucent sphere blends, and spheres are sorted only if they can be translucent") {
    const std::string balls = burst(R"("size": 1, "offset": [0, 0, "-index"], "render": "sphere",
                                       "color": ["index == 0", "index == 1", 0, "index == 0 ? 0.25 : 1"])",
                                    2);
    CHECK(at(picture_of(effect_with_scene(balls, ortho_view + ambient_light)), 0, 0) ==
          near(encoded({0.25, 0.75, 0}), 2));
    CHECK(compiled(effect_with_scene(balls))->emitters[0].draws[0].is_sorted());
    CHECK_FALSE(
        compiled(effect_with_scene(burst(R"("render": "sphere")")))->emitters[0].draws[0].is_sorted());
}

SLOW_BACKEND_TEST("a sphere's alpha still follows time after its emitter has ended") {
    const std::string ball = burst(R"("duration": 0, "lifetime": 9, "size": 1, "render": "sphere",
                                      "color": [1, 1, 1, "2 - time"])");
    CHECK(at(picture_of(effect_with_scene(ball, ortho_view + ambient_light), 1.5), 0, 0) ==
          near(encoded(Vec(0.5)), 2));
}

// A slab of 2 x 8 x 4 units, far from its file's origin.
class Slab {
public:
    Slab() {
        folder_.write("slab.obj",
                      "v 10 0 0\nv 12 0 0\nv 12 8 0\nv 10 8 0\nv 10 0 4\nv 12 0 4\nv 12 8 4\nv 10 8 4\n"
                      "f 4 3 2 1\nf 5 6 7 8\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n");
    }

    Picture render(const std::string& members, const std::string& render = "", double time = 0,
                   int count = 1) const {
        const std::string emitter = burst(
            fmt::format(R"({}, "render": {{"type": "mesh", "file": "slab.obj"{}}})", members, render), count);
        return picture_of(effect_with_scene(emitter, ortho_view + ambient_light), time, 64, 64,
                          folder_.path("e.json"));
    }

private:
    TemporaryFolder folder_;
};

SLOW_BACKEND_TEST("a mesh is centred on each particle, with its longest side as the size") {
    const Slab slab;
    CHECK(lit_bounds(slab.render(R"("size": 1)")) == "28 16 36 48");
    CHECK(lit_bounds(slab.render(R"("size": [2, 0.5])")) == "24 24 40 40");
    const Picture row = slab.render(R"("size": 1, "offset": ["index / 2 - 0.5", 0, 0])", "", 0, 3);
    CHECK(lit_bounds(row) == "12 16 52 48");
    CHECK(total_light(row) == near(3.0 * 8 * 32, 1));
}

SLOW_BACKEND_TEST("a mesh is oriented, spins about its axis, or points along its velocity") {
    const Slab slab;
    CHECK(lit_bounds(slab.render(R"("size": 1)", R"(, "orientation": [0, 90, 0])")) == "24 16 40 48");
    CHECK(lit_bounds(slab.render(R"("size": 1, "spin": 180)", R"(, "axis": [1, 0, 0])", 0.5)) ==
          "28 24 36 40");
    const Picture tilted = slab.render(R"("size": 2, "rotation": 45)", R"(, "axis": [0, 0, 1])");
    CHECK(at(tilted, -0.5, 0.5) == near(white, 0)); // Anticlockwise: the top goes left.
    CHECK(at(tilted, 0.5, 0.5) == near(black, 0));
    CHECK(lit_bounds(slab.render(R"("size": 1, "velocity": [3, 0, 0])", R"(, "facing": "velocity")")) ==
          "16 28 48 36");
    CHECK(lit_bounds(slab.render(R"("size": 1, "velocity": [0, 3, 0], "rotation": 90)",
                                 R"(, "facing": "velocity")")) == "24 16 40 48");
    // Without an `axis`, each particle rotates about its own random axis.
    const std::string tumbling = R"("size": "index == {}", "rotation": 90)";
    CHECK(slab.render(fmt::format(fmt::runtime(tumbling), 0), "", 0, 2).pixels !=
          slab.render(fmt::format(fmt::runtime(tumbling), 1), "", 0, 2).pixels);
}

SLOW_BACKEND_TEST("a mesh's normals rotate with it") {
    const std::string cube = burst(
        R"("size": 1, "rotation": 30, "render": {"type": "mesh", "file": "builtin:box", "axis": [0, 1, 0]})");
    const Picture picture = picture_of(effect_with_scene(
        cube, ortho_view + R"(, "lights": [{"type": "directional", "direction": [0, 0, -1]}])"));
    CHECK(at(picture, 0.3, 0) == near(encoded(Vec(std::cos(pi / 6))), 2));
    CHECK(at(picture, -0.5, 0) == near(encoded(Vec(0.5)), 2));
}

} // namespace
} // namespace mote::test
