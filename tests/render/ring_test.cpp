#include "render/pixels.hpp"

#include <numbers>

namespace mote::test {
namespace {

// Rotates a ring's XZ plane into the picture, with -Z up.
const std::string upright_pose = R"("pose": {"orientation": [90, 0, 0]})";

Picture ring_picture(const std::string& ring, const std::string& members = upright_pose, double time = 0) {
    return picture_of(effect_with_scene(burst(fmt::format(
                          R"("size": 1.5, {}, "render": {{"type": "ring", {}}})", members, ring))),
                      time);
}

SLOW_BACKEND_TEST("a ring covers the area between its radii, from either side") {
    for (const std::string& members :
         {upright_pose, std::string(R"("pose": {"orientation": [-90, 0, 0]})")}) {
        const Picture picture = ring_picture("", members);
        CHECK(lit_bounds(picture) == "8 8 56 56");
        CHECK(total_light(picture) == near(std::numbers::pi * (24 * 24 - 12 * 12), 15));
        CHECK(at(picture, 0, 0) == near(black, 0));
    }
    CHECK(total_light(ring_picture(R"("inner_radius": 0, "segments": 4)")) == near(2.0 * 24 * 24, 30));
}

SLOW_BACKEND_TEST("an arc runs from +X toward -Z, and may vary") {
    const std::string growing = R"("arc": "360 * life", "inner_radius": 0)";
    CHECK(lit_bounds(ring_picture(growing, upright_pose, 0.25)) == "32 8 56 32");
    CHECK(lit_bounds(ring_picture(growing, upright_pose, 0.5)) == "8 8 56 32");
    CHECK(lit_bounds(ring_picture(growing, upright_pose + R"(, "rotation": 90)", 0.25)) == "8 8 32 32");
    CHECK(lit_bounds(ring_picture(growing + R"(, "facing": "camera")", R"("mass": 1)", 0.25)) ==
          "32 8 56 32");
}

SLOW_BACKEND_TEST("heights make a ring a cylinder or a cone, which a pose scales and mirrors") {
    const std::string cylinder = R"("inner_radius": 1, "outer_height": 1, "blend": "opaque")";
    CHECK(lit_bounds(ring_picture(cylinder, R"("mass": 1)")) == "8 8 56 32");
    CHECK(lit_bounds(ring_picture(cylinder, R"("pose": {"scale": [0.5, -1, 1]})")) == "20 32 44 56");
    CHECK(lit_bounds(ring_picture(cylinder + R"(, "facing": "velocity")", R"("velocity": [1, 0, 0])")) ==
          "32 8 56 56");
    CHECK(total_light(ring_picture(R"("inner_radius": 0, "outer_height": 1)", R"("mass": 1)")) ==
          near(24.0 * 24, 25));
}

SLOW_BACKEND_TEST("the default camera shows all of a ring that is larger than its particle") {
    const Picture picture = picture_of(one_emitter(R"("bursts": [{"count": 1}], "speed": 0,
        "render": {"type": "ring", "facing": "camera", "outer_radius": 9, "inner_radius": 8})"));
    CHECK(total_light(picture) > 150);
    for (int i = 0; i < 64; ++i)
        CHECK(light_at(picture, i, 0) + light_at(picture, 0, i) == 0);
}

SLOW_BACKEND_TEST("a ring's u runs along its arc, and its v from the outer edge to the inner one") {
    const Picture picture = ring_picture(R"("arc": 180, "pixel": {"color": ["uv.x", "uv.y", 0]})");
    for (const auto& [x, y] : {std::pair{45, 20}, {31, 12}, {14, 28}}) {
        const double right = x - 31.5, up = 31.5 - y;
        CHECK(pixel(picture, x, y) ==
              near(encoded({std::atan2(up, right) / std::numbers::pi, (24 - std::hypot(right, up)) / 12, 0}),
                   3));
    }
}

} // namespace
} // namespace mote::test
