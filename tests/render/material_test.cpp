#include "format/limits.hpp"
#include "modules/renderers/draw_state.hpp"
#include "render/pixels.hpp"

#include <cmath>

namespace mote::test {
namespace {

// Returns an effect with one particle, 2 m wide, so that a billboard fills the picture.
std::string material_effect(const std::string& render, const std::string& members = "",
                            const std::string& scene = "") {
    return effect_with_scene(
        burst(fmt::format(R"("size": 2, "lifetime": 1{}, "render": {{{}}})", members, render)),
        ortho_view + scene);
}

std::string square_with(const std::string& pixel_members, const std::string& members = "",
                        const std::string& scene = "") {
    return material_effect(fmt::format(R"("texture": "builtin:square", "pixel": {{{}}})", pixel_members),
                           members, scene);
}

// Returns the texture coordinate at the centre of a pixel of a billboard that fills the picture.
double centre_of(int pixel_index) { return (pixel_index + 0.5) / 64; }

// A folder with quad.png, whose quarters are red, green, blue and white, and ramp.png, whose values rise from
// 0 at the left to 1 at the right.
struct MaterialFiles : TemporaryFolder {
    MaterialFiles() {
        write("quad.png", blocks_png(2, {red, green, blue, white}, 32));
        std::vector<Vec> ramp;
        ramp.reserve(64);
        for (int x = 0; x < 64; ++x)
            ramp.emplace_back(std::round(255 * centre_of(x)));
        write("ramp.png", blocks_png(64, ramp));
    }
    Picture picture(const std::string& effect, double time = 0) const {
        return picture_of(effect, time, 64, 64, path("e.json"));
    }
};

SLOW_BACKEND_TEST("a material combines per-pixel, per-particle and uniform values") {
    const std::string effect = R"({"parameters": {"k": {"default": 0.25}}, )" +
                               square_with(R"("color": ["uv.x * life", "uv.y * color.g", "k + time / 2"])",
                                           R"(, "color": [1, 0.5, 1])")
                                   .substr(1);
    const Picture picture = picture_of(effect, 0.5);
    for (const int x : {5, 40})
        for (const int y : {20, 60})
            CHECK(pixel(picture, x, y) == near(encoded({centre_of(x) * 0.5, centre_of(y) * 0.5, 0.5}), 1.5));
}

SLOW_BACKEND_TEST("every renderer gives its material the point, the normal and the direction of the eye",
                  cpu_and_compute) {
    const std::string
        moving = R"(, "position": [-0.5, 0, 0], "velocity": [2, 0, 0])",
        two = R"(, "shape": {"type": "grid", "count": [2, 2], "size": [2, 2]}, "orientation": [90, 0, 0])";
    for (const auto& [render, members, count] : std::vector<std::tuple<std::string, std::string, int>>{
             {R"("type": "billboard")", "", 1},
             {R"("type": "point")", "", 1},
             {R"("type": "ring", "facing": "camera", "inner_radius": 0)", "", 1},
             {R"("type": "mesh", "file": "builtin:box", "lit": false)", R"(, "position": [0, 0, -1])", 1},
             {R"("type": "surface", "lit": false)", two, 4},
             {R"("type": "trail", "duration": 1)", moving, 1},
             {R"("type": "ribbon")", R"(, "offset": ["2 * index - 1", 0, 0])", 2}}) {
        const std::string renderer = render;
        INFO(renderer);
        const Picture picture =
            picture_of(effect_with_scene(burst(fmt::format(R"-("size": 2{}, "render": {{{}, "pixel": {{
                "color": ["world_position.x", "world_position.y", "0.25 * (normal.z + view.z)"]}}}})-",
                                                           members, render),
                                               count)),
                       0.75);
        CHECK(pixel(picture, 44, 25) == near(encoded({12.5 / 32, 6.5 / 32, 0.5}), 2));
    }
}

SLOW_BACKEND_TEST("a curve over a sampled value is a gradient map") {
    const MaterialFiles files;
    const Picture picture = files.picture(
        R"({"textures": {"ramp": {"file": "ramp.png", "color_space": "linear"}}, )" +
        square_with(
            R"-("color": {"curve": [[0, [1, 0, 0]], [0.5, [0, 1, 0]], [1, [0, 0, 1]]], "over": "sample(ramp, uv).r"})-")
            .substr(1));
    CHECK(pixel(picture, 16, 9) == near(encoded({1 - 2 * centre_of(16), 2 * centre_of(16), 0}), 2));
    CHECK(pixel(picture, 50, 9) == near(encoded({0, 2 - 2 * centre_of(50), 2 * centre_of(50) - 1}), 2));
}

SLOW_BACKEND_TEST("a renderer's texture can be moved, tiled, scrolled, cropped and mirrored") {
    const MaterialFiles files;
    const auto top_left = [&](const std::string& render, double time = 0) {
        return pixel(files.picture(material_effect(render), time), 24, 8);
    };
    CHECK(top_left(R"("texture": "quad.png", "pixel": {"color": "texel.bgra"})") == near(blue, 0));
    CHECK(top_left(R"-("texture": "quad.png", "pixel": {"uv": "uv + vec2(0, 1.5)"})-") == near(blue, 0));
    CHECK(top_left(R"("texture": "quad.png", "pixel": {"tiling": [2, 1]})") == near(green, 0));
    CHECK(top_left(R"("texture": "quad.png", "pixel": {"scroll": [1, 0]})", 0.2) == near(red, 0));
    CHECK(top_left(R"("texture": "quad.png", "pixel": {"scroll": [1, 0]})", 0.6) == near(green, 0));
    CHECK(top_left(R"("texture": {"file": "quad.png", "region": [0.5, 0.5, 0.5, 0.5]})") == near(white, 0));
    CHECK(top_left(R"("texture": {"file": "quad.png", "wrap": "mirror"}, "pixel": {"uv": "uv + 1"})") ==
          near(white, 0));
    CHECK(top_left(R"("texture": {"file": "quad.png", "wrap": "clamp"}, "pixel": {"uv": "uv - 3"})") ==
          near(red, 0));
    CHECK(
        top_left(
            R"("texture": "quad.png", "flipbook": {"grid": [2, 2], "blend": false}, "pixel": {"color": "texel"})",
            0.6) == near(blue, 0));
}

SLOW_BACKEND_TEST("a mask multiplies the alpha, and a dissolve erodes the darkest texels first") {
    const MaterialFiles files;
    CHECK(light_at(files.picture(square_with(R"("mask": "ramp.png")")), 20, 9) == near(centre_of(20), 0.01));

    const std::string dissolving = square_with(
        R"("dissolve": {"texture": {"file": "ramp.png", "wrap": "clamp"}, "softness": 0, "edge": 0.25, "edge_color": [0, 1, 0]})");
    CHECK(total_light(files.picture(dissolving, 0)) == 64 * 64);
    // At 0.6 of the life, the threshold has gone that far from -0.25 to 1.
    const Picture picture = files.picture(dissolving, 0.6);
    CHECK(pixel(picture, 30, 9) == near(black, 0));
    CHECK(pixel(picture, 40, 9) ==
          near(encoded({(centre_of(40) - 0.5) * 4, 1, (centre_of(40) - 0.5) * 4}), 4));
    CHECK(pixel(picture, 50, 9) == near(white, 0));
}

SLOW_BACKEND_TEST("a flow map displaces the texture by its red and green") {
    const MaterialFiles files;
    files.write("right.png", blocks_png(1, {{255, 128, 0}}));
    const Picture picture = files.picture(material_effect(
        R"("texture": "quad.png", "pixel": {"flow": {"texture": "right.png", "strength": 0.25}})"));
    CHECK(pixel(picture, 14, 9) == near(red, 0));
    CHECK(pixel(picture, 18, 9) == near(green, 0));
}

SLOW_BACKEND_TEST("a rim follows the angle at which a sphere is seen") {
    const Picture picture = picture_of(material_effect(
        R"("type": "sphere", "lit": false, "pixel": {"rim": {"power": 2}})", R"(, "color": "#000")"));
    for (const int x : {33, 50, 60}) {
        const double radius = std::hypot(x - 31.5, 0.5) / 32;
        CHECK(light_at(picture, x, 32) == near(std::pow(1 - std::sqrt(1 - radius * radius), 2), 0.01));
    }
}

const std::string wall_behind =
    R"(, "objects": [{"type": "box", "position": [-1, 0, -1.25], "size": [2, 4, 2], "material": {"color": "#00f"}}])" +
    ambient_light;

SLOW_BACKEND_TEST(
    "a material can read the distance to the solid behind it, and can displace what lies behind") {
    const Picture gap = picture_of(square_with(R"-("color": ["min(scene_gap, 1)", 0, 0])-", "", wall_behind));
    CHECK(light_at(gap, 20, 32) == near(0.25, 0.01));
    CHECK(light_at(gap, 44, 32) == 1);

    const Picture moved = picture_of(square_with(R"("distortion": [0.25, 0])", "", wall_behind));
    CHECK(pixel(moved, 38, 32) == near(blue, 1));
    CHECK(pixel(moved, 41, 32) == near(black, 1));
}

SLOW_BACKEND_TEST(
    "a pixel with an alpha of 0 writes no depth, and a draw without the depth test shows through solids") {
    const std::string behind = burst(
        R"("position": [0, 0, -1], "size": 2, "color": "#f00", "render": {"texture": "builtin:square"})");
    const Picture holes = picture_of(effect_with_scene(
        burst(
            R"-("size": 2, "render": {"texture": "builtin:square", "blend": "opaque", "pixel": {"color": "vec4(0, 1, 0, uv.x > 0.5)"}})-") +
        "," + behind));
    CHECK(pixel(holes, 20, 32) == near(red, 0));
    CHECK(pixel(holes, 44, 32) == near(green, 0));

    for (const bool is_tested : {true, false})
        CHECK(pixel(picture_of(material_effect(
                        fmt::format(R"("texture": "builtin:square", "depth_test": {})", is_tested),
                        R"(, "position": [0, 0, -3])", wall_behind)),
                    20, 32) == near(is_tested ? blue : white, 1));
}

SLOW_BACKEND_TEST("subtractive blending stops at black") {
    const Picture picture = picture_of(effect_with_scene(
        burst(
            R"("size": 2, "color": [0.5, 2, 0, 0.5], "render": {"texture": "builtin:square", "blend": "subtract"})") +
            "," +
            burst(
                R"("size": 2, "color": [0, 0.25, 0], "render": {"texture": "builtin:square", "blend": "additive", "order": 1})"),
        ortho_view + R"(, "background": [0.75, 0.5, 0.5])"));
    CHECK(pixel(picture, 32, 32) == near(encoded({0.5, 0.25, 0.5}), 1.5));
}

SLOW_BACKEND_TEST("a vertex offset moves a mesh, even one that would be culled without it") {
    const auto box = [](const std::string& offset, const std::string& members = "") {
        return lit_bounds(picture_of(material_effect(
            fmt::format(
                R"("type": "mesh", "file": "builtin:box", "scale": 0.25, "lit": false, "vertex": {{"offset": {}}})",
                offset),
            members)));
    };
    CHECK(box("[0, 0, 0]") == "24 24 40 40");
    CHECK(box(R"("0.25 * normal.xzy")") == "24 16 40 48");
    CHECK(box(R"("world_position")") == "16 16 48 48");
    CHECK(box("[-50, 0.5, 0]", R"(, "position": [50, 0, 0])") == "24 8 40 24");
}

SLOW_BACKEND_TEST("a mesh can keep its own units, lose either side, and take a pose with any scale") {
    const TemporaryFolder folder;
    folder.write("quad.obj", "v 0 0 0\nv 0.25 0 0\nv 0.25 0.125 0\nv 0 0.125 0\nf 1 2 3 4\n");
    const auto quad = [&](const std::string& render, const std::string& pose = "") {
        return lit_bounds(picture_of(
            material_effect(R"("type": "mesh", "file": "quad.obj", "fit": false, "lit": false, )" + render,
                            R"(, "pose": {)" + pose + "}"),
            0, 64, 64, folder.path("e.json")));
    };
    CHECK(quad(R"("cull": "back")") == "32 24 48 32");
    CHECK(quad(R"("cull": "front")") == "nothing");
    CHECK(quad(R"("cull": "back")", R"("orientation": [0, 180, 0])") == "nothing");
    CHECK(quad(R"("cull": "none")", R"("orientation": [0, 180, 0])") == "16 24 32 32");
    CHECK(quad(R"("cull": "back")", R"("scale": [-1, 3, 1])") == "16 8 32 32");
    CHECK(quad(R"("cull": "back")", R"("orientation": [0, 0, 90], "scale": [1.5, 1, 1])") == "24 8 32 32");
}

TEST_CASE("a material's shader gets only the per-pixel part, and one value for each per-particle part") {
    const auto draw_of = [](const std::string& pixel_members) {
        return compiled(R"({"parameters": {"k": {"default": 1}}, )" +
                        square_with(pixel_members, R"(, "spin": "k")").substr(1))
            ->emitters[0]
            .draws[0];
    };
    const Draw simple = draw_of(R"("color": ["uv.x * age", "k * uv.y", 0])"),
               complex = draw_of(
                   R"-("color": ["uv.x * (noise(age) * sin(life + random()))", "exp(cos(k)) * uv.y", 0])-");
    CHECK(complex.state->pixel_stage.value().code.size() == simple.state->pixel_stage.value().code.size());
    CHECK(complex.vertex_streams == simple.vertex_streams);
    CHECK(complex.state->material_uniforms.outputs.size() == 1);
    CHECK(!compiled(material_effect(""))->emitters[0].draws[0].state->pixel_stage);
}

SLOW_BACKEND_TEST("a material works up to the limits of its textures and per-particle values") {
    const auto effect = [](size_t textures, size_t values) {
        std::string names, sum = "0";
        for (size_t i = 0; i < textures; ++i) {
            names += fmt::format(R"("t{}": {{"file": "quad.png", "region": [0, 0, {}, 0.25]}},)", i,
                                 static_cast<double>(i + 1) / 16);
            sum += fmt::format(" + sample(t{}, uv).r", i);
        }
        for (size_t i = 0; i < values; ++i)
            sum += fmt::format(" + step(uv.x, random(2, {}))", 3 + i);
        return R"({"textures": {)" + names + "}, " +
               square_with(fmt::format(R"-("color": ["({}) / 66", 0, 0])-", sum)).substr(1);
    };
    const MaterialFiles files;
    CHECK(light_at(files.picture(effect(limits::material_textures, limits::material_values)), 9, 9) ==
          near((limits::material_textures + limits::material_values) / 66.0, 0.01));
    CHECK(codes_of(effect(limits::material_textures + 1, 0), files.path("e.json")) == "limit_exceeded");
    CHECK(codes_of(effect(0, limits::material_values + 1), files.path("e.json")) == "limit_exceeded");
}

} // namespace
} // namespace mote::test
