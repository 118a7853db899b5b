#include "support/harness.hpp"

#include <fmt/core.h>

namespace mote::test {
namespace {

// Floats near 100 km are 7.8 mm apart, and a position is rounded when it spawns and when it is read.
constexpr double far_tolerance = 0.012;
constexpr const char* slow_particle = R"("lifetime": 99, "speed": 0, "velocity": [0.025, 0.05, -0.025])";
constexpr const char* single_burst = R"("bursts": [{"count": 1}])";
constexpr Vec slow_velocity(0.025, 0.05, -0.025);

std::string slow_emitter(const std::string& members, const std::string& effect = "") {
    return one_emitter(fmt::format("{}, {}", slow_particle, members), effect);
}

Player player_for(const std::string& effect, Purpose purpose) {
    const Compilation result = compile_text(effect, "test.json", purpose);
    REQUIRE(result.program);
    return {result.program, current_factory()};
}

BACKEND_TEST("a slow particle moves 100 km from the origin, however its emitter got there") {
    const Vec far(1e5, -1e5, 1e5);
    for (const char* members :
         {R"("position": [1e5, -1e5, 1e5])", R"("position": [1e5, -1e5, 1e5], "space": "local")",
          R"-("position": "vec3(1e5, -1e5, 1e5) * min(time, 1)")-", R"("position": "place")"}) {
        CAPTURE(members);
        Run run(slow_emitter(fmt::format(R"("bursts": [{{"time": 1, "count": 1}}], {})", members),
                             R"("parameters": {"place": {"default": [0, 0, 0]}})"));
        run.player.set_parameter(0, std::array{far.x, far.y, far.z});
        CHECK(position(run.only(5)) == near(far + slow_velocity * 4.0, far_tolerance));
    }

    Run copies(slow_emitter(
        fmt::format(R"-({}, "copies": 3, "position": ["(copy - 1) * 1e5", 0, 0])-", single_burst)));
    const auto particles = copies.at(4);
    REQUIRE(particles.size() == 3);
    for (const ParticleState& particle : particles)
        CHECK(position(particle) ==
              near(Vec((particle.id - 1.0) * 1e5, 0, 0) + slow_velocity * 4.0, far_tolerance));

    const TemporaryFolder folder;
    folder.write("slow.json", slow_emitter(single_burst));
    Run placed(R"({"effects": [{"file": "slow.json", "position": [1e5, -1e5, 1e5]}]})",
               folder.path("top.json"));
    CHECK(position(placed.only(4)) == near(far + slow_velocity * 4.0, far_tolerance));
}

BACKEND_TEST("a slow particle moves in an instance that is 100 km from the origin") {
    const Vec far(1e5, -1e5, 1e5);
    for (const char* space : {"world", "local"}) {
        // The instance either starts far away, or goes there before the particle spawns.
        for (const double moved_at : {0.0, 0.5}) {
            CAPTURE(space);
            CAPTURE(moved_at);
            Player player = player_for(
                slow_emitter(fmt::format(R"("bursts": [{{"time": 1, "count": 1}}], "space": "{}")", space)),
                Purpose::embedding);
            if (moved_at > 0)
                player.seek(moved_at);
            player.set_transform({.origin = {far.x, far.y, far.z}}, true);
            for (int frame = 1; frame <= 18; ++frame)
                player.seek(0.5 + frame * 0.25);
            CHECK(position(player.particles(0).at(0)) == near(far + slow_velocity * 4.0, far_tolerance));
        }
    }
}

BACKEND_TEST("slow particles move at both ends of an instance's 100 km teleport") {
    Player player = player_for(slow_emitter(R"("bursts": [{"count": 1, "repeat": 2, "interval": 1}])"),
                               Purpose::embedding);
    player.seek(0.5);
    player.set_transform({.origin = {-1e5, 1e5, 1e5}}, false);
    player.seek(5);
    const auto particles = player.particles(0);
    REQUIRE(particles.size() == 2);
    CHECK(position(particles[0]) == near(slow_velocity * 5.0, 1e-4));
    CHECK(position(particles[1]) == near(Vec(-1e5, 1e5, 1e5) + slow_velocity * 4.0, far_tolerance));
}

BACKEND_TEST("a particle rests on a floor and slides slowly 100 km from the origin", stateful_backends) {
    for (const char* place : {"[1e5, 0.5, 0]", R"-(["1e5 * min(time, 1)", 0.5, 0])-"}) {
        for (const char* space : {"world", "local"}) {
            CAPTURE(place);
            CAPTURE(space);
            Run run(one_emitter(fmt::format(
                R"("bursts": [{{"time": 1.5, "count": 1}}], "lifetime": 99, "speed": 0, "velocity": [0.025, 0, 0],
                   "position": {}, "space": "{}", "forces": ["gravity"], "colliders": ["plane"])",
                place, space)));
            const Vec at = position(run.only(5.5));
            CHECK(at.x == near(1e5 + 0.1, far_tolerance));
            CHECK(at.y == near(0, 1e-3));
        }
    }
}

BACKEND_TEST("the children of far particles move slowly too", cpu_and_compute) {
    Run run(fmt::format(R"({{"emitters": [
        {{{0}, "speed": 0, "position": [1e5, 0, 0], "events": [{{"on": "death", "emitter": "2"}}]}},
        {{{0}, "speed": 0, "position": [0, 0, -1e5], "events": [{{"on": "death", "emitter": "2"}}]}},
        {{{1}}}]}})",
                        single_burst, slow_particle));
    const auto children = run.at(5, 2);
    REQUIRE(children.size() == 2);
    CHECK(position(children[0]) == near(Vec(1e5, 0, 0) + slow_velocity * 4.0, far_tolerance));
    CHECK(position(children[1]) == near(Vec(0, 0, -1e5) + slow_velocity * 4.0, far_tolerance));
}

BACKEND_TEST("a slow particle moves when its shape reaches 100 km from the emitter") {
    for (const char* space : {"world", "local"}) {
        CAPTURE(space);
        Run run(slow_emitter(fmt::format(R"("bursts": [{{"count": 3}}], "space": "{}", "position": [0, 7, 0],
            "shape": {{"type": "line", "from": [-1e5, 0, 0], "to": [1e5, 0, 0]}})",
                                         space)));
        const auto particles = run.at(4);
        REQUIRE(particles.size() == 3);
        for (const ParticleState& particle : particles)
            CHECK(position(particle) ==
                  near(Vec((particle.id - 1.0) * 1e5, 7, 0) + slow_velocity * 4.0, far_tolerance));
    }
}

BACKEND_TEST("a particle from a far shape rests on a floor and slides slowly", stateful_backends) {
    for (const char* space : {"world", "local"}) {
        CAPTURE(space);
        Run run(one_emitter(fmt::format(
            R"({}, "lifetime": 99, "speed": 0, "velocity": [0.025, 0, 0], "space": "{}", "forces": ["gravity"],
               "shape": {{"type": "line", "from": [1e5, 0.5, 0], "to": [1e5, 1, 0]}}, "colliders": ["plane"])",
            single_burst, space)));
        const Vec at = position(run.only(4));
        CHECK(at.x == near(1e5 + 0.1, far_tolerance));
        CHECK(at.y == near(0, 1e-3));
    }
}

BACKEND_TEST("a local-space child moves slowly 100 km from its own emitter", cpu_and_compute) {
    Run run(fmt::format(R"({{"emitters": [
        {{{}, "speed": 0, "position": [1e5, 0, 0], "events": [{{"on": "death", "emitter": "1"}}]}},
        {{{}, "space": "local"}}]}})",
                        single_burst, slow_particle));
    CHECK(position(run.only(5, 1)) == near(Vec(1e5, 0, 0) + slow_velocity * 4.0, far_tolerance));
}

TEST_CASE("an edit that shrinks a far shape leaves existing particles in place") {
    for (const char* space : {"world", "local"}) {
        const auto version = [&](int x) {
            return player_for(slow_emitter(fmt::format(R"({0}, "space": "{1}",
                "shape": {{"type": "line", "from": [{2}, -1, 0], "to": [{2}, 1, 0]}})",
                                                       single_burst, space, x)),
                              Purpose::editing);
        };
        Player before = version(1000), after = version(0);
        before.seek(1);
        REQUIRE(after.continue_from(before));
        CHECK(position(after.particles(0).at(0)) == near(Vec(1000, 0, 0) + slow_velocity, 2e-3));
    }
}

TEST_CASE("an edit that moves the anchor leaves existing particles in place") {
    const auto version = [](const char* place) {
        return player_for(
            slow_emitter(fmt::format(R"("bursts": [{{"time": 1, "count": 1}}], "position": {})", place)),
            Purpose::editing);
    };
    const std::array places{"[1000, 0, 0]", R"-(["1000 * time", 0, 0])-", "[0, 0, 0]"};
    for (size_t from = 0; from < 2; ++from) {
        for (const char* place : places) {
            Player before = version(places[from]), after = version(place);
            before.seek(2);
            REQUIRE(after.continue_from(before));
            CHECK(position(after.particles(0).at(0)) == near(Vec(1000, 0, 0) + slow_velocity, 2e-3));
        }
    }
}

BACKEND_TEST("a particle that stores a cell keeps its full precision near the origin") {
    Run run(slow_emitter(fmt::format(
        R"({}, "position": ["time", "time", "time"], "offset": [0.0011, 0.0012, 0.0013])", single_burst)));
    CHECK(position(run.only(1)) == near(slow_velocity + Vec(0.0011, 0.0012, 0.0013), 1e-6));
}

TEST_CASE("a small shape needs no cell") {
    for (const char* shape : {"point", "line", "box", "sphere", "cone", "disc", "ring", "grid"}) {
        INFO(std::string(shape));
        const auto program =
            compiled(one_emitter(fmt::format(R"("bursts": [{{"count": 5}}], "shape": "{}")", shape)));
        CHECK(!program->emitters[0].anchor.cell_attribute);
    }
}

TEST_CASE("only an emitter that can move far stores a cell") {
    const auto bytes = [](const char* place) {
        return compiled(one_emitter(fmt::format(R"("rate": 1, "position": {})", place)))
            ->emitters[0]
            .bytes_per_particle();
    };
    CHECK(bytes("[1e5, 0, 0]") == bytes("[0, 0, 0]"));
    CHECK(bytes(R"-(["9 * sin(time)", 0, 0])-") == bytes("[0, 0, 0]"));
    CHECK(bytes(R"(["time", 0, 0])") == bytes("[0, 0, 0]") + 4);
}

} // namespace
} // namespace mote::test
