#include "support/statistics.hpp"

#include <fmt/core.h>

#include <cstring>

namespace mote::test {
namespace {

// Children that stay where they are born, listed before their parents.
std::string family(const std::string& parent, const std::string& event,
                   const std::string& child = R"("speed": 0)") {
    return fmt::format(
        R"({{"emitters": [{{"name": "child", "lifetime": 100, {}}}, {{{}, "events": [{{"emitter": "child", {}}}]}}]}})",
        child, parent, event);
}

// On `pingpong`, which receives events but cannot send them, the parent runs on `cpu`.
Run play_family(const std::string& parent, const std::string& event,
                const std::string& child = R"("speed": 0)") {
    return Run(family(parent, event, child), "test.json", event_target_factory());
}

const std::string shot =
    R"("bursts": [{"time": 0.105, "count": 1}], "speed": 0, "velocity": [2, 5, 0], "forces": [{"type": "gravity", "acceleration": [0, -10, 0]}], )";
Vec shot_at(double age) { return {2 * age, 5 * age - 5 * age * age, 0}; }

BACKEND_TEST("N deaths give exactly N times count births, even within the step of birth", stateful_backends) {
    Run run = play_family(
        R"("bursts": [{"count": 700}], "rate": 300, "duration": 1, "lifetime": {"min": 0, "max": 0.2})",
        R"("on": "death", "count": 3)");
    const auto children = run.at(1.5);
    CHECK(children.size() == 3000);
    CHECK(children.back().id == 2999);
    CHECK(run.player.particle_counts(0).dropped == 0);
    CHECK(run.player.program().emitters[0].capacity.origin == Capacity::Origin::derived);
}

BACKEND_TEST("birth and death give birth at the exact place and time", stateful_backends) {
    const ParticleState at_birth =
        play_family(shot + R"("position": [1, 2, 3])", R"("on": "birth")").only(0.5);
    CHECK(position(at_birth) == near(Vec(1, 2, 3)));
    CHECK(at_birth.age == near(0.395));

    Run run = play_family(shot + R"("lifetime": 0.777, "offset": [0, 0, "age"])", R"("on": "death")",
                          R"("speed": 0, "position": 50)");
    CHECK(run.at(0.8815).empty());
    CHECK(run.only(0.8825).age == near(0.0005));
    CHECK(position(run.only(2)) == near(shot_at(0.777) + Vec(0, 0, 0.777), 1e-4));
}

BACKEND_TEST("an interval event happens once for each interval, even several times in a step",
             stateful_backends) {
    for (const double interval : {0.1, 0.003}) {
        const auto trail =
            play_family(shot + R"("lifetime": 0.6)",
                        fmt::format(R"("on": "interval", "interval": {}, "count": 2)", interval),
                        R"("speed": 0, "size": "index")")
                .at(1);
        REQUIRE(trail.size() == 2 * std::lround(0.6 / interval));
        for (const ParticleState& p : trail) {
            const uint32_t times = p.id / 2 + 1;
            REQUIRE(p.age == near(1 - 0.105 - times * interval));
            REQUIRE(position(p) == near(shot_at(times * interval), 1e-4));
            REQUIRE(p.size[0] == p.id % 2);
        }
    }
}

BACKEND_TEST("each bounce is one collision, two in a corner, and rest is none", stateful_backends) {
    const auto splashes =
        play_family(shot + R"("lifetime": 9, "colliders": ["plane"])", R"("on": "collision")").at(4);
    // It lands after 1 s, and each hop is half as long. The fifth would last less than two steps, so is rest.
    REQUIRE(splashes.size() == 5);
    for (const ParticleState& p : splashes) {
        const double age = 2 - std::exp2(-static_cast<double>(p.id));
        CHECK(position(p) == near(Vec(2 * age, 0, 0), 2e-4));
        CHECK(p.age == near(4 - 0.105 - age, 1e-4));
    }
    CHECK(
        play_family(
            R"("bursts": [{"count": 1}], "direction": [1, 1.001, 0], "colliders": [{"type": "box", "inside": true}])",
            R"("on": "collision")")
            .at(1)
            .size() == 2);

    for (const char* on : {R"("on": "collision")", R"("on": "death")"}) {
        const ParticleState splash =
            play_family(shot + R"("lifetime": 9, "colliders": [{"type": "plane", "kill": true}])", on)
                .only(3);
        CHECK(position(splash) == near(Vec(2, 0, 0), 1e-4));
        CHECK(splash.age == near(1.895, 1e-4));
    }
}

BACKEND_TEST("children inherit velocity and colour when asked", stateful_backends) {
    const std::string parent =
        shot + R"("lifetime": 0.7, "color": {"curve": [[0, "#fff"], [1, [0.5, 1, 0, 0]]]})";
    const ParticleState heir =
        play_family(parent, R"("on": "death", "inherit_velocity": 0.25, "inherit_color": true)",
                    R"("inherit_velocity": 0.25, "direction": [0, 0, 1], "color": [1, 0.5, 1])")
            .only(1);
    CHECK(velocity(heir) == near(Vec(1, -1, 1), 1e-4));
    CHECK(Vec(heir.color[0], heir.color[1], heir.color[2]) == near(Vec(0.5, 0.5, 0)));
    CHECK(heir.color[3] == 1);
    CHECK(play_family(parent, R"("on": "death")").only(1).color[2] == 1);
}

BACKEND_TEST("a full target drops the later births, and counts them", stateful_backends) {
    Run run = play_family(
        R"("bursts": [{"count": 600}], "shape": {"type": "line", "from": 0, "to": [599, 0, 0]}, "speed": 0)",
        R"("on": "death", "count": 2)", R"("speed": 0, "capacity": 11)");
    const auto children = run.at(1.5);
    REQUIRE(children.size() == 11);
    CHECK(children.back().position[0] == near(5, 1e-4));
    CHECK(run.player.particle_counts(0).dropped == 1189);
}

SLOW_BACKEND_TEST("events in substeps happen once", stateful_backends) {
    const std::string chain =
        R"("bursts": [{"count": 8}], "shape": "line", "lifetime": 0.21, "forces": [{"type": "links", "stiffness": 1e5}])";
    CHECK(play_family(chain, R"("on": "death")").at(0.3).size() == 8);
    CHECK(play_family(chain, R"("on": "interval", "interval": 0.004)").at(0.3).size() == 8 * 52);
}

std::string relay(const std::string& members, const std::string& event) {
    return one_emitter(fmt::format(R"("name": "a", "lifetime": 0.25, {}, "events": [{{"emitter": "a", {}}}])",
                                   members, event));
}

BACKEND_TEST("a cycle goes on without a gap, and is held to its capacity", cpu_and_compute) {
    Run run(relay(R"("bursts": [{"time": 0.003, "count": 1}])", R"("on": "death")"));
    for (const double time : {0.252, 0.254, 0.26, 2.0})
        CHECK(position(run.only(time)) == near(Vec(0, time - 0.003, 0), 1e-4));
    Run doubling(relay(R"("bursts": [{"count": 1}], "capacity": 20)", R"("on": "death", "count": 2)"));
    CHECK(doubling.at(0.8).size() == 8);
    CHECK(doubling.at(3).size() == 20);
}

TEST_CASE("a cycle that can grow needs a capacity, and an event needs a target") {
    const std::string one = R"("bursts": [{"count": 1}])";
    CHECK(codes_of(relay(one, R"("on": "death", "count": 2)")) == "unbounded_cycle");
    CHECK(codes_of(relay(one, R"("on": "birth")")) == "unbounded_cycle");
    CHECK(codes_of(relay(R"("rate": 1)", R"("on": "death")")) == "unbounded_cycle");
    CHECK(codes_of(family(one + R"(, "name": "p")", R"("on": "death")",
                          R"("events": [{"on": "interval", "emitter": "p"}])")) == "unbounded_cycle");
    CHECK(codes_of(family(one + R"(, "name": "p", "capacity": 9)", R"("on": "death")",
                          R"("events": [{"on": "interval", "emitter": "p"}])"))
              .empty());
    CHECK(codes_of(family(one, R"("on": "collision")")) == "no_effect");

    const auto faults =
        compile_text(one_emitter(R"("name": "sparks", "events": [{"on": "death", "emitter": "spraks"}])"),
                     "e.json")
            .diagnostics;
    REQUIRE(faults.size() == 1);
    CHECK(faults[0].code == Code::unknown_emitter);
    CHECK(faults[0].pointer == "/emitters/0/events/0/emitter");
    CHECK(faults[0].help == "Did you mean \"sparks\"?");
}

} // namespace
} // namespace mote::test
