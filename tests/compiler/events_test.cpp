#include "support/statistics.hpp"

#include <fmt/core.h>

#include <cstring>

namespace mote::test {
namespace {

// Returns an effect with a parent emitter and its sub-emitter, which is emitter 0. By default the
// sub-emitter's particles do not move.
std::string with_sub_emitter(const std::string& parent, const std::string& event,
                             const std::string& child = R"("speed": 0)") {
    return fmt::format(
        R"({{"emitters": [{{"name": "child", "lifetime": 100, {}}}, {{{}, "events": [{{"emitter": "child", {}}}]}}]}})",
        child, parent, event);
}

// On `pingpong`, which receives events but cannot send them, the parent runs on `cpu`.
Run play_sub_emitter(const std::string& parent, const std::string& event,
                     const std::string& child = R"("speed": 0)") {
    return Run(with_sub_emitter(parent, event, child), "test.json", event_target_factory());
}

const std::string projectile =
    R"("bursts": [{"time": 0.105, "count": 1}], "speed": 0, "velocity": [2, 5, 0], "forces": [{"type": "gravity", "acceleration": [0, -10, 0]}], )";
Vec projectile_at(double age) { return {2 * age, 5 * age - 5 * age * age, 0}; }

BACKEND_TEST("N deaths spawn exactly N times count particles, even when a parent dies in its first step",
             stateful_backends) {
    Run run = play_sub_emitter(
        R"("bursts": [{"count": 700}], "rate": 300, "duration": 1, "lifetime": {"min": 0, "max": 0.2})",
        R"("on": "death", "count": 3)");
    const auto children = run.at(1.5);
    CHECK(children.size() == 3000);
    CHECK(children.back().id == 2999);
    CHECK(run.player.particle_counts(0).dropped == 0);
    CHECK(run.player.program().emitters[0].capacity.origin == Capacity::Origin::derived);
}

BACKEND_TEST("birth and death events spawn at the exact position and time", stateful_backends) {
    const ParticleState at_birth =
        play_sub_emitter(projectile + R"("position": [1, 2, 3])", R"("on": "birth")").only(0.5);
    CHECK(position(at_birth) == near(Vec(1, 2, 3)));
    CHECK(at_birth.age == near(0.395));

    Run run = play_sub_emitter(projectile + R"("lifetime": 0.777, "offset": [0, 0, "age"])",
                               R"("on": "death")", R"("speed": 0, "position": 50)");
    CHECK(run.at(0.8815).empty());
    CHECK(run.only(0.8825).age == near(0.0005));
    CHECK(position(run.only(2)) == near(projectile_at(0.777) + Vec(0, 0, 0.777), 1e-4));
}

BACKEND_TEST("an interval event fires once per interval, even several times in a step", stateful_backends) {
    for (const double interval : {0.1, 0.003}) {
        const auto trail =
            play_sub_emitter(projectile + R"("lifetime": 0.6)",
                             fmt::format(R"("on": "interval", "interval": {}, "count": 2)", interval),
                             R"("speed": 0, "size": "index")")
                .at(1);
        REQUIRE(trail.size() == 2 * std::lround(0.6 / interval));
        for (const ParticleState& p : trail) {
            const uint32_t times = p.id / 2 + 1;
            REQUIRE(p.age == near(1 - 0.105 - times * interval));
            REQUIRE(position(p) == near(projectile_at(times * interval), 1e-4));
            REQUIRE(p.size[0] == p.id % 2);
        }
    }
}

BACKEND_TEST("a collision event fires once per bounce, twice in a corner, and never at rest",
             stateful_backends) {
    const auto splashes =
        play_sub_emitter(projectile + R"("lifetime": 9, "colliders": ["plane"])", R"("on": "collision")")
            .at(4);
    // The parent lands after 1 s, and each bounce lasts half as long as the previous one. The fifth would
    // last less than two steps, so it counts as rest.
    REQUIRE(splashes.size() == 5);
    for (const ParticleState& p : splashes) {
        const double age = 2 - std::exp2(-static_cast<double>(p.id));
        CHECK(position(p) == near(Vec(2 * age, 0, 0), 2e-4));
        CHECK(p.age == near(4 - 0.105 - age, 1e-4));
    }
    CHECK(
        play_sub_emitter(
            R"("bursts": [{"count": 1}], "direction": [1, 1.001, 0], "colliders": [{"type": "box", "inside": true}])",
            R"("on": "collision")")
            .at(1)
            .size() == 2);

    for (const char* on : {R"("on": "collision")", R"("on": "death")"}) {
        const ParticleState splash =
            play_sub_emitter(projectile + R"("lifetime": 9, "colliders": [{"type": "plane", "kill": true}])",
                             on)
                .only(3);
        CHECK(position(splash) == near(Vec(2, 0, 0), 1e-4));
        CHECK(splash.age == near(1.895, 1e-4));
    }
}

BACKEND_TEST("children inherit velocity and colour when asked", stateful_backends) {
    const std::string parent =
        projectile + R"("lifetime": 0.7, "color": {"curve": [[0, "#fff"], [1, [0.5, 1, 0, 0]]]})";
    const ParticleState child =
        play_sub_emitter(parent, R"("on": "death", "inherit_velocity": 0.25, "inherit_color": true)",
                         R"("inherit_velocity": 0.25, "direction": [0, 0, 1], "color": [1, 0.5, 1])")
            .only(1);
    CHECK(velocity(child) == near(Vec(1, -1, 1), 1e-4));
    CHECK(Vec(child.color[0], child.color[1], child.color[2]) == near(Vec(0.5, 0.5, 0)));
    CHECK(child.color[3] == 1);
    CHECK(play_sub_emitter(parent, R"("on": "death")").only(1).color[2] == 1);
}

BACKEND_TEST("a full sub-emitter drops the later spawns, and counts them", stateful_backends) {
    Run run = play_sub_emitter(
        R"("bursts": [{"count": 600}], "shape": {"type": "line", "from": 0, "to": [599, 0, 0]}, "speed": 0)",
        R"("on": "death", "count": 2)", R"("speed": 0, "capacity": 11)");
    const auto children = run.at(1.5);
    REQUIRE(children.size() == 11);
    CHECK(children.back().position[0] == near(5, 1e-4));
    CHECK(run.player.particle_counts(0).dropped == 1189);
}

SLOW_BACKEND_TEST("substeps do not duplicate events", stateful_backends) {
    const std::string chain =
        R"("bursts": [{"count": 8}], "shape": "line", "lifetime": 0.21, "forces": [{"type": "links", "stiffness": 1e5}])";
    CHECK(play_sub_emitter(chain, R"("on": "death")").at(0.3).size() == 8);
    CHECK(play_sub_emitter(chain, R"("on": "interval", "interval": 0.004)").at(0.3).size() == 8 * 52);
}

std::string self_spawning(const std::string& members, const std::string& event) {
    return one_emitter(fmt::format(R"("name": "a", "lifetime": 0.25, {}, "events": [{{"emitter": "a", {}}}])",
                                   members, event));
}

BACKEND_TEST("an event cycle continues without a gap, and is limited by its capacity", cpu_and_compute) {
    Run run(self_spawning(R"("bursts": [{"time": 0.003, "count": 1}])", R"("on": "death")"));
    for (const double time : {0.252, 0.254, 0.26, 2.0})
        CHECK(position(run.only(time)) == near(Vec(0, time - 0.003, 0), 1e-4));
    Run doubling(
        self_spawning(R"("bursts": [{"count": 1}], "capacity": 20)", R"("on": "death", "count": 2)"));
    CHECK(doubling.at(0.8).size() == 8);
    CHECK(doubling.at(3).size() == 20);
}

TEST_CASE("a cycle that can grow needs a capacity, and an event needs a target") {
    const std::string one = R"("bursts": [{"count": 1}])";
    CHECK(codes_of(self_spawning(one, R"("on": "death", "count": 2)")) == "unbounded_cycle");
    CHECK(codes_of(self_spawning(one, R"("on": "birth")")) == "unbounded_cycle");
    CHECK(codes_of(self_spawning(R"("rate": 1)", R"("on": "death")")) == "unbounded_cycle");
    CHECK(codes_of(with_sub_emitter(one + R"(, "name": "p")", R"("on": "death")",
                                    R"("events": [{"on": "interval", "emitter": "p"}])")) ==
          "unbounded_cycle");
    CHECK(codes_of(with_sub_emitter(one + R"(, "name": "p", "capacity": 9)", R"("on": "death")",
                                    R"("events": [{"on": "interval", "emitter": "p"}])"))
              .empty());
    CHECK(codes_of(with_sub_emitter(one, R"("on": "collision")")) == "no_effect");

    const auto errors =
        compile_text(one_emitter(R"("name": "sparks", "events": [{"on": "death", "emitter": "spraks"}])"),
                     "e.json")
            .diagnostics;
    REQUIRE(errors.size() == 1);
    CHECK(errors[0].code == Code::unknown_emitter);
    CHECK(errors[0].pointer == "/emitters/0/events/0/emitter");
    CHECK(errors[0].help == "Did you mean \"sparks\"?");
}

} // namespace
} // namespace mote::test
