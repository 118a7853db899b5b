#include "render/pixels.hpp"

namespace mote::test {
namespace {

const std::string
    white_wall = R"(, "objects": [{"type": "plane", "normal": [0, 0, 1], "material": {"color": "#fff"}}])",
    darkness = R"(, "lights": [{"type": "ambient", "intensity": 0}])";

SLOW_BACKEND_TEST("a particle lights objects and lit particles as a scene's point light does",
                  cpu_and_compute) {
    const std::string receiver =
        burst(R"("position": [-0.5, 0, 0.2], "size": 0.4, "render": "sphere")") + "," +
        burst(R"("position": [0.5, 0.5, 0.2], "size": 0.4, "render": {"lit": true})");
    const Picture expected = picture_of(effect_with_scene(receiver, ortho_view + white_wall + R"(, "lights": [
                      {"type": "point", "position": [0.25, 0, 1], "color": [1, 0.5, 0.25], "intensity": 0.75}])")),
                  actual = picture_of(effect_with_scene(
                      receiver + "," + burst(R"("position": [0.25, 0, 1], "color": [1, 0.5, 0.25, 0.5],
                      "render": {"type": "light", "intensity": 1.5})"),
                      ortho_view + white_wall + darkness));
    REQUIRE(total_light(expected) > 500);
    for (int y = 0; y < 64; y += 3)
        for (int x = 0; x < 64; x += 3)
            REQUIRE(pixel(actual, x, y) == near(pixel(expected, x, y), 2));
}

SLOW_BACKEND_TEST("a light falls with the square of the distance, and ends with its particle",
                  cpu_and_compute) {
    const std::string effect = effect_with_scene(
        burst(R"("position": [0, 0, 1.5], "velocity": [0, 0, 1], "lifetime": 1.005, "render": "light")"),
        ortho_view + white_wall + darkness);
    CHECK(light_at(picture_of(effect, 0), 32, 32) == near(1 / 2.25, 0.01));
    CHECK(light_at(picture_of(effect, 1), 32, 32) == near(1 / 6.25, 0.01));
    CHECK(total_light(picture_of(effect, 1.01)) == 0);
}

SLOW_BACKEND_TEST("a light fades to nothing at its range", cpu_and_compute) {
    const Picture picture = picture_of(
        effect_with_scene(burst(R"("position": [0, 0, 1], "render": {"type": "light", "range": 1.25})"),
                          ortho_view + white_wall + darkness));
    CHECK(light_at(picture, 32, 32) == near(std::pow(1 - std::pow(0.8, 4), 2), 0.01));
    CHECK(at(picture, 0.8, 0) == near(black, 0));
}

SLOW_BACKEND_TEST("only the brightest particles give light", cpu_and_compute) {
    // The brightness is a permutation of 0 to 299, whose three largest values add up to 894.
    const std::string effect = effect_with_scene(
        burst(
            R"-("position": [0, 0, 2], "render": {"type": "light", "max": 3, "intensity": "mod(index * 7, 300) / 447"})-",
            300),
        ortho_view + white_wall + darkness);
    CHECK(light_at(picture_of(effect), 32, 32) == near(0.5, 0.01));

    Run run(effect);
    run.player.seek(0.5);
    std::vector<ParticleLight> lights;
    run.player.append_lights(lights);
    REQUIRE(lights.size() == 3);
    for (size_t i = 0; i < lights.size(); ++i)
        CHECK(lights[i].color[0] == near(static_cast<double>(299 - i) / 447));
}

} // namespace
} // namespace mote::test
