#include "assets/image.hpp"
#include "compiler/loading/loaded_scene.hpp"
#include "runtime/bounds.hpp"
#include "support/harness.hpp"

#include <fmt/core.h>

namespace mote::test {
namespace {

std::string scene(const std::string& members) { return R"({"scene": {)" + members + "}}"; }

TEST_CASE("an error in a scene has the right code and points at its key") {
    struct Case {
        const char *members, *code, *pointer;
    };
    for (
        const Case& example : std::vector<Case>{
            {R"("objects": [{"type": "mesh"}])", "missing_key", "/objects/0"},
            {R"("objects": [{"type": "mesh", "file": "absent.glb"}])", "missing_asset", "/objects/0/file"},
            {R"("objects": [{"type": "mesh", "file": "builtin:cube"}])", "missing_asset", "/objects/0/file"},
            {R"("objects": [{"type": "box", "size": [1, 0, 1]}])", "out_of_range", "/objects/0/size/1"},
            {R"("objects": [{"type": "plane", "normal": [0, 0, 0]}])", "out_of_range", "/objects/0/normal"},
            {R"("objects": [{"type": "box", "material": {"texture": "absent.png"}}])", "missing_asset",
             "/objects/0/material/texture"},
            {R"("objects": [{"type": "box", "material": {"refraction": 0.5}}])", "out_of_range",
             "/objects/0/material/refraction"},
            {R"("objects": [{"type": "box", "material": {"roughness": 0.5}}])", "no_effect",
             "/objects/0/material/roughness"},
            {R"("objects": [{"type": "box", "material": {"color": "#fff8"}}])", "no_effect",
             "/objects/0/material/color"},
            {R"("lights": [{"type": "directional", "direction": [0, 0, 0]}])", "out_of_range",
             "/lights/0/direction"},
            {R"("lights": ["ambient", "point", "point", "point", "point", "point", "point", "point", "point", "point"])",
             "limit_exceeded", "/lights/9"},
            {R"("sky": {"panorama": "absent.hdr"})", "missing_asset", "/sky/panorama"},
            {R"("sky": {"panorama": "builtin:soft", "clouds": 1})", "conflicting_keys", "/sky/clouds"},
            {R"("sky": {"sun": [0, 0, 0]})", "out_of_range", "/sky/sun"},
            {R"("sky": {"sun_color": "#f00"})", "no_effect", "/sky/sun_color"},
            {R"("sky": {}, "background": "#123")", "no_effect", "/background"},
            {R"("bloom_threshold": 2)", "no_effect", "/bloom_threshold"}}) {
        INFO(std::string(example.members));
        const std::vector<SourceDiagnostic> found =
            compile_text(one_emitter(R"("rate": 1)", fmt::format(R"("scene": {{{}}})", example.members)),
                         "test.json")
                .diagnostics;
        REQUIRE(found.size() == 1);
        CHECK(std::string(info(found[0].code).name) == example.code);
        CHECK(found[0].pointer == std::string("/scene") + example.pointer);
    }
}

TEST_CASE("a cube map needs six square faces of one size") {
    const TemporaryFolder folder;
    const std::array<uint8_t, 12> black{};
    folder.write("1x1.png", encode_png(1, 1, 3, black.data()));
    folder.write("2x1.png", encode_png(2, 1, 3, black.data()));
    folder.write("2x2.png", encode_png(2, 2, 3, black.data()));
    const auto codes_with = [&](const char* last) {
        return codes_of(
            scene(fmt::format(R"("sky": {{"faces": {{"right": "1x1.png", "left": "1x1.png", "top": "1x1.png",
                                             "bottom": "1x1.png", "front": "1x1.png"{}}}}})",
                              last)),
            folder.path("e.json"));
    };
    CHECK(codes_with(R"(, "back": "1x1.png")").empty());
    CHECK(codes_with(R"(, "back": "2x1.png")") == "bad_asset");
    CHECK(codes_with(R"(, "back": "2x2.png")") == "bad_asset");
    CHECK(codes_with("") == "missing_key");
}

TEST_CASE("a rotated box stops particles at the surface that is drawn") {
    Run run(one_emitter(
        R"("bursts": [{"count": 1}], "position": [1, 3, 0], "direction": [0, -1, 0], "lifetime": 9)",
        R"("scene": {"objects": [{"type": "box", "size": [6, 1, 1], "orientation": [0, 0, 30],
                                                  "collider": {"restitution": 0, "friction": 10}}]})"));
    const SceneMesh& box = run.player.program().loaded_scene->meshes.at(0);
    const Vec top(box.axes[1][0], box.axes[1][1], box.axes[1][2]);
    CHECK(top == near(Vec(-0.5, std::sqrt(0.75), 0)));
    CHECK(glm::dot(position(run.only(4)), top) == near(0.5, 0.01));
}

TEST_CASE("automatic bounds contain the particles and every object except infinite planes") {
    Run run(one_emitter(R"("bursts": [{"count": 1}], "speed": 0, "size": 1, "position": [0, 9, 0])",
                        R"("scene": {"objects": [
        {"type": "plane", "position": [0, -50, 0]},
        {"type": "sphere", "position": [-5, 0, 0], "radius": 2},
        {"type": "box", "position": [3, 0, 0], "size": [8, 1, 2], "orientation": [0, 90, 0]}]})"));
    const BoundingBox bounds = measure_bounds(run.player, 0.5);
    CHECK(Vec(bounds.low[0], bounds.low[1], bounds.low[2]) == near(Vec(-7, -2, -4)));
    CHECK(Vec(bounds.high[0], bounds.high[1], bounds.high[2]) == near(Vec(4, 9.5, 4)));
}

} // namespace
} // namespace mote::test
