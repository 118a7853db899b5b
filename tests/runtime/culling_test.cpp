#include "compiler/compiler.hpp"
#include "runtime/draw_list.hpp"
#include "support/harness.hpp"

#include <glm/ext/matrix_clip_space.hpp>
#include <glm/ext/matrix_transform.hpp>

#include <random>

namespace mote::test {
namespace {

// Returns whether anything is drawn for an orthographic camera that looks along -Z at a 2 m square around (x,
// 0).
bool is_prepared(Player& player, float x) {
    const glm::mat4 view = glm::translate(glm::mat4(1), {-x, 0, -50}),
                    projection = glm::ortho(-1.F, 1.F, -1.F, 1.F);
    DrawList list;
    list.make(std::array{&player}, {{view, projection}, 0});
    return !list.blended().empty();
}

SLOW_BACKEND_TEST("an emitter is culled only when all of its particles are out of view", stateful_backends) {
    Player player(
        compile_text(
            one_emitter(
                R"("rate": 60, "speed": 0.1, "size": 2, "forces": [{"type": "turbulence", "strength": 0.01}])"),
            "e.json", Purpose::embedding)
            .program,
        current_factory());
    player.seek(0.5);
    CHECK(is_prepared(player, 1.9F));
    CHECK(!is_prepared(player, 5));

    player.set_transform({{100, 0, 0}}, false);
    player.seek(1);
    CHECK((is_prepared(player, 0) && is_prepared(player, 100)));
    for (int frame = 0; frame < 30; ++frame)
        player.play(0.1);
    CHECK(!is_prepared(player, 0));
}

TEST_CASE("no particle ever leaves its emitter's conservative bounds") {
    std::mt19937 random(3);
    const std::vector<std::string> parts{
        R"("shape": "sphere")",
        R"-("position": ["3 * sin(time)", 2, 0])-",
        R"("space": "local")",
        R"("speed": {"min": 0, "max": 9})",
        R"("spread": 120)",
        R"("mass": {"min": 0.1, "max": 1})",
        R"("inherit_velocity": 3)",
        R"("orientation": ["90 * time", 0, 0])",
        R"("size": [1, 4])",
        R"-("offset": ["5 * sin(age)", 0, 0])-",
        R"("forces": ["gravity", {"type": "wind", "velocity": [9, 0, 0]}, {"type": "turbulence", "strength": 0.2}])"};
    int finite = 0;
    for (int round = 0; round < 40; ++round) {
        std::string members = R"("rate": 40)";
        for (const std::string& part : parts)
            members += random() % 2 == 0 ? ", " + part : "";
        INFO(members);
        Player player(compile_text(one_emitter(members), "e.json", Purpose::embedding).program,
                      cpu_factory());
        finite += std::isfinite(player.program().emitters[0].bounding_radius) ? 1 : 0;
        for (int frame = 0; frame < 30; ++frame) {
            player.set_transform({{static_cast<double>(random() % 50), 0, 0},
                                  {{{0, 1, 0}, {-1, 0, 0}, {0, 0, 1}}},
                                  frame < 15 ? 1.0 : 3.0},
                                 frame % 3 != 0);
            player.play(0.11);
            const BoundingBox outer = player.conservative_bounds(0), actual = player.bounds(0).value();
            for (size_t axis = 0; axis < 3; ++axis)
                REQUIRE((outer.low[axis] <= actual.low[axis] + 1e-3 &&
                         actual.high[axis] <= outer.high[axis] + 1e-3));
        }
    }
    CHECK(finite > 15);
}

TEST_CASE("a long seek that skips steps gives exactly the same particles as playing") {
    std::mt19937 random(4);
    const auto random_up_to = [&](int max) {
        return std::to_string(static_cast<double>(1 + random() % (100 * max)) / 100);
    };
    for (int round = 0; round < 30; ++round) {
        const std::string effect = one_emitter(
            R"("lifetime": 0.2, "spread": 90, "copies": 2, "rate": )" + random_up_to(300) + R"(, "start": )" +
            random_up_to(1) + R"(, "duration": )" + random_up_to(round % 3 == 0 ? 9 : 1) + R"(, "loop": )" +
            (round % 3 == 0 ? "false" : "true") + R"(, "bursts": [{"count": 3, "time": 0.01, "interval": )" +
            random_up_to(1) + "}]");
        INFO(effect);
        Run seeked(effect), played(effect);
        for (int frame = 1; frame <= 40; ++frame) {
            const auto expected = played.at(frame * 0.2);
            if (frame % 10 != 0)
                continue;
            const auto actual = seeked.at(frame * 0.2);
            REQUIRE(actual.size() == expected.size());
            for (size_t i = 0; i < actual.size(); ++i)
                REQUIRE((actual[i].id == expected[i].id && actual[i].position == expected[i].position));
        }
    }
}

} // namespace
} // namespace mote::test
