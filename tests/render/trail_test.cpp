#include "render/pixels.hpp"

#include <numbers>

namespace mote::test {
namespace {

// Returns an effect with one trail, 4 pixels wide, that moves right at 1 m/s, 0.5 m above the origin.
std::string trail_effect(const std::string& trail, const std::string& members = "") {
    return effect_with_scene(
        burst(fmt::format(R"("position": [-0.75, 0.5, 0], "velocity": [1, 0, 0], "lifetime": 9,
                                       "size": 0.125{}, "render": {{"type": "trail", {}}})",
                          members, trail)));
}

SLOW_BACKEND_TEST("a trail's length matches its duration, for any segment count and at any time in a step",
                  stateful_backends) {
    for (const int segments : {1, 7}) {
        for (const int pixels : {32, 37}) {
            const Picture picture = picture_of(
                trail_effect(fmt::format(R"("duration": 0.5, "segments": {})", segments)), pixels / 32.0);
            CHECK(lit_bounds(picture) == fmt::format("{} 14 {} 18", pixels - 8, pixels + 8));
            CHECK(total_light(picture) == near(16.0 * 4, 0.5));
        }
    }
}

SLOW_BACKEND_TEST("a trail with more segments than steps stores one point per step", stateful_backends) {
    const std::string effect = trail_effect(R"("duration": 0.125, "segments": 64)");
    CHECK(compiled(effect)->emitters[0].attributes.size() < 3 * 16);
    const Picture picture = picture_of(effect, 37 / 32.0);
    CHECK(lit_bounds(picture) == "41 14 45 18");
    CHECK(total_light(picture) == near(4.0 * 4, 0.5));
}

SLOW_BACKEND_TEST("a new trail starts at the spawn position, not at the origin", stateful_backends) {
    CHECK(total_light(picture_of(trail_effect(R"("duration": 1)"), 0)) == 0);
    const Picture picture = picture_of(trail_effect(R"("duration": 1)"), 0.25);
    CHECK(lit_bounds(picture) == "8 14 16 18");
    CHECK(total_light(picture) == near(8.0 * 4, 0.5));
}

SLOW_BACKEND_TEST("a trail inherits no points from the previous particle in its slot", stateful_backends) {
    const std::string effect = effect_with_scene(
        R"({"capacity": 1, "bursts": [{"time": 0.005, "count": 1, "interval": 0.5}], "lifetime": 0.45,
            "speed": 0, "velocity": [1, 0, 0], "offset": [0, "0.5 - id", 0], "size": 0.125,
            "render": {"type": "trail", "duration": 2}})");
    CHECK(lit_bounds(picture_of(effect, 0.255)) == "32 14 40 18");
    CHECK(total_light(picture_of(effect, 0.48)) == 0);
    const Picture second = picture_of(effect, 0.755);
    CHECK(lit_bounds(second) == "32 46 40 50");
    CHECK(total_light(second) == near(8.0 * 4, 0.5));
}

SLOW_BACKEND_TEST("a trail follows the curved path of an offset or a local-space emitter",
                  stateful_backends) {
    for (const char* key : {R"("offset")", R"("space": "local", "position")"}) {
        const std::string circling = effect_with_scene(burst(fmt::format(
            R"-({}: ["0.75 * cos(pi * time)", "0.75 * sin(pi * time)", 0], "lifetime": 9, "size": 0.125,
                "render": {{"type": "trail", "duration": 1, "segments": 12}})-",
            key)));
        const Picture picture = picture_of(circling, 1);
        CHECK(total_light(picture) == near(std::numbers::pi * 24 * 4, 4));
        CHECK(at(picture, 0, 0.75) == near(white, 0));
        CHECK(at(picture, -0.53, 0.53) == near(white, 0));
        CHECK(at(picture, 0, -0.75) == near(black, 0));
    }
}

SLOW_BACKEND_TEST("a lingering trail runs out after its particle's death, and the particle is not drawn",
                  stateful_backends) {
    const auto bounds = [](bool lingers, double time) {
        return lit_bounds(picture_of(
            effect_with_scene(burst(fmt::format(
                R"("position": [-0.75, 0.5, 0], "velocity": [1, 0, 0], "lifetime": 1, "size": 0.125,
               "render": [{{"type": "trail", "duration": 0.5, "linger": {}}}, {{"scale": 3, "texture": "builtin:square"}}])",
                lingers))),
            time));
    };
    CHECK(bounds(true, 0.75) == "16 10 38 22");
    CHECK(bounds(true, 1.25) == "32 14 40 18");
    CHECK(bounds(true, 1.55) == "nothing");
    CHECK(bounds(false, 1.25) == "nothing");
}

TEST_CASE("the number of a trail's segments does not change the size of its kernels") {
    const auto operations = [](int segments) {
        const auto program =
            compiled(trail_effect(fmt::format(R"("duration": 2, "segments": {})", segments)));
        std::ptrdiff_t count = 0;
        for (const auto& named : named_kernels(program->emitters[0]))
            count += std::ranges::count_if(named.second->code, [](const ir::Instruction& instruction) {
                return instruction.op != ir::Op::input && instruction.op != ir::Op::constant;
            });
        return static_cast<double>(count);
    };
    CHECK(operations(64) == near(operations(4), 0.05 * operations(4)));
}

SLOW_BACKEND_TEST("width and colour vary from a trail's head to its tail", stateful_backends) {
    const Picture wedge =
        picture_of(trail_effect(R"("duration": 1, "width": {"curve": [[0, 4], [1, 0]]})"), 1.25);
    CHECK(total_light(wedge) == near(32.0 * 16 / 2, 3));
    CHECK(pixel(wedge, 46, 10) == near(white, 0));
    CHECK(pixel(wedge, 24, 10) == near(black, 0));

    const Picture fading = picture_of(trail_effect(R"("duration": 1, "color": ["along", 0, 0])"), 1.25);
    for (const int x : {20, 31, 44})
        CHECK(light_at(fading, x, 16) == near((48 - x - 0.5) / 32, 0.01));
}

SLOW_BACKEND_TEST("a trail's texture runs along it and repeats", stateful_backends) {
    const TemporaryFolder folder;
    folder.write("stripes.png", blocks_png(2, {red, green, blue, white}, 8));
    const Picture picture =
        picture_of(trail_effect(R"("duration": 1, "width": 4, "texture": "stripes.png", "tiles": 2)"), 1.25,
                   64, 64, folder.path("e.json"));
    // The texture's left edge is at the head, so a trail that moves right shows it rotated by 180 degrees,
    // not mirrored.
    for (const int x : {44, 28}) {
        CHECK(pixel(picture, x, 20) == near(red, 0));
        CHECK(pixel(picture, x - 8, 20) == near(green, 0));
        CHECK(pixel(picture, x, 12) == near(blue, 0));
    }
}

SLOW_BACKEND_TEST("a trail thinner than a pixel fades, and a feathered one has soft edges",
                  stateful_backends) {
    CHECK(total_light(picture_of(trail_effect(R"("duration": 1, "width": 0.05)"), 1.25)) ==
          near(32 * 0.2, 0.2));
    const Picture feathered = picture_of(trail_effect(R"("duration": 1, "width": 4, "feather": 0.5)"), 1.25);
    CHECK(total_light(feathered) == near(32 * 16 * 0.75, 3));
    CHECK(light_at(feathered, 32, 16) == 1);
    CHECK(light_at(feathered, 32, 8) < 0.1);
}

} // namespace
} // namespace mote::test
