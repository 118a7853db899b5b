#include "render/pixels.hpp"

namespace mote::test {
namespace {

// Draws a model that fills the view: as a particle, or else as an object of the scene.
Picture model_picture(const TemporaryFolder& folder, bool is_particle, const std::string& members = "") {
    const std::string model = R"({"type": "mesh", "file": "m.obj")" + members + "}";
    const std::string effect =
        is_particle ? effect_with_scene(burst(R"("size": 2, "render": )" + model), ortho_view + ambient_light)
                    : effect_with_scene("", ortho_view + ambient_light + R"(, "objects": [)" + model + "]");
    return picture_of(effect, 0, 64, 64, folder.path("e.json"));
}

const std::string square_corners = "mtllib m.mtl\nv -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\n";

SLOW_BACKEND_TEST("each material of a model draws with its own texture") {
    const TemporaryFolder folder;
    folder.write("a.png", blocks_png(1, {red}));
    folder.write("b.png", blocks_png(1, {blue}));
    folder.write("m.mtl", "newmtl a\nKd 1 1 1\nmap_Kd a.png\nnewmtl b\nKd 1 1 1\nmap_Kd b.png\n");
    folder.write("m.obj", square_corners + "vt 0 0\nusemtl a\nf 1/1 2/1 3/1\nusemtl b\nf 1/1 3/1 4/1\n");
    for (const bool is_particle : {true, false}) {
        const Picture picture = model_picture(folder, is_particle);
        CHECK(at(picture, 0.5, -0.5) == near(red, 0));
        CHECK(at(picture, -0.5, 0.5) == near(blue, 0));
    }
}

SLOW_BACKEND_TEST("a model's texture clamps or repeats as its material says") {
    const TemporaryFolder folder;
    folder.write("a.png", blocks_png(2, {red, blue}, 8));
    folder.write("m.obj", square_corners + "vt 0 0\nvt 2 0\nvt 2 1\nvt 0 1\nusemtl a\nf 1/1 2/2 3/3 4/4\n");
    for (const bool clamps : {true, false}) {
        folder.write("m.mtl",
                     fmt::format("newmtl a\nKd 1 1 1\nmap_Kd -clamp {} a.png\n", clamps ? "on" : "off"));
        CHECK(at(model_picture(folder, true), 0.25, 0) == near(clamps ? blue : red, 0));
    }
}

SLOW_BACKEND_TEST("a texture that is not tiled shows no line from its opposite edge") {
    const TemporaryFolder folder;
    folder.write("ramp.png", blocks_png(1, {black, black, black, white}));
    folder.write("m.mtl", "newmtl a\nKd 1 1 1\n");
    folder.write("m.obj", square_corners + "vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nusemtl a\nf 1/1 2/2 3/3 4/4\n");
    for (const bool is_particle : {true, false}) {
        const Picture picture =
            model_picture(folder, is_particle, R"(, "material": {"texture": "ramp.png"})");
        CHECK(pixel(picture, 32, 0) == near(black, 0));
        CHECK(pixel(picture, 32, 63) == near(white, 0));
    }
}

TEST_CASE("a mirrored object is lit on the side that faces the light") {
    const TemporaryFolder folder;
    folder.write("m.obj", "v 0 -1 0\nv 1 -1 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\n");
    const std::string scene = ortho_view + R"(, "lights": [{"type": "directional", "direction": [0, 0, -1]}],
        "objects": [{"type": "mesh", "file": "m.obj", "scale": [-1, 1, 1], "material": {"color": "#fff"}}])";
    const Picture picture = picture_of(effect_with_scene("", scene), 0, 64, 64, folder.path("e.json"));
    CHECK(at(picture, -0.5, 0) == near(white, 0));
    CHECK(at(picture, 0.5, 0) == near(black, 0));
}

} // namespace
} // namespace mote::test
