#include "format/limits.hpp"
#include "runtime/timeline.hpp"
#include "support/harness.hpp"

#include <fmt/core.h>

#include <cmath>
#include <numbers>

namespace mote::test {
namespace {

// Returns an effect whose emitter 0 is the parent of its emitter 1. The children spawn at rest.
std::string family(const std::string& parent, const std::string& child) {
    return fmt::format(
        R"({{"emitters": [{{"name": "p", {}}}, {{"name": "c", "parent": "p", "speed": 0, {}}}]}})", parent,
        child);
}

const std::string one_child = R"("bursts": [{"count": 1}], "lifetime": 9)";
// One parent that spawns between two steps, and then moves along X at 2 m/s for 1 s.
const std::string one_parent =
    R"("bursts": [{"time": 0.105, "count": 1}], "lifetime": 1, "speed": 0, "velocity": [2, 0, 0])";

BACKEND_TEST("a child's rate follows its parent's age, and stops at its death", cpu_and_compute) {
    Run run(family(one_parent, R"("rate": 7, "start": 0.2, "lifetime": 9)"));
    const std::vector<ParticleState> children = run.at(3, 1);
    REQUIRE(children.size() == 5);
    for (size_t i = 0; i < children.size(); ++i) {
        const double parent_age = 0.2 + static_cast<double>(i + 1) / 7;
        CHECK(children[i].age == near(3 - 0.105 - parent_age, 1e-4));
        CHECK(position(children[i]) == near(Vec(2 * parent_age, 0, 0), 1e-4));
    }
}

BACKEND_TEST("a child's bursts, duration and loop follow its parent's age", cpu_and_compute) {
    Run run(family(one_parent, R"("duration": 0.4, "loop": true, "lifetime": 9,
        "bursts": [{"time": 0.05, "count": 2, "repeat": 2, "interval": 0.2}], "size": "1 + index")"));
    const std::vector<ParticleState> children = run.at(3, 1);
    const std::array ages{0.05, 0.25, 0.45, 0.65, 0.85};
    REQUIRE(children.size() == 2 * ages.size());
    for (size_t i = 0; i < children.size(); ++i) {
        CHECK(children[i].position[0] == near(2 * ages.at(i / 2), 1e-4));
        CHECK(children[i].size[0] == static_cast<float>(1 + i % 2));
    }
}

BACKEND_TEST("a child emits by the distance that its parent travels", cpu_and_compute) {
    Run run(family(one_parent, R"("rate_over_distance": 3.3, "lifetime": 9)"));
    const std::vector<ParticleState> children = run.at(3, 1);
    REQUIRE(children.size() == 6);
    for (size_t i = 0; i < children.size(); ++i)
        CHECK(children[i].position[0] == near(static_cast<double>(i + 1) / 3.3, 1e-3));
}

BACKEND_TEST("a local child follows its parent's drawn position and pose, also between steps",
             cpu_and_compute) {
    Run run(family(
        one_parent +
            R"(, "offset": [0, "age", 0], "pose": {"orientation": [0, "90 * age", 0], "scale": [3, 1, 1]})",
        one_child + R"(, "space": "local", "position": [1, 0, 0])"));
    for (const double age : {0.0, 0.004, 0.3, 0.777}) {
        const double angle = age * std::numbers::pi / 2;
        CHECK(position(run.only(0.105 + age + 1e-7, 1)) ==
              near(Vec(2 * age + 3 * std::cos(angle), age, -3 * std::sin(angle)), 1e-3));
    }
}

BACKEND_TEST("a world child is released in its parent's frame, and may inherit its velocity",
             cpu_and_compute) {
    Run run(family(
        one_parent + R"(, "pose": {"orientation": [0, 0, 90]})",
        one_child +
            R"(, "start": 0.5, "position": [1, 0, 0], "velocity": [4, 0, 0], "inherit_velocity": 0.5)"));
    const ParticleState child = run.only(2.605, 1);
    CHECK(velocity(child) == near(Vec(1, 4, 0), 1e-3));
    CHECK(position(child) == near(Vec(1 + 2, 1 + 8, 0), 1e-3));
}

BACKEND_TEST("orphans keep their parent's last frame, or die with it", cpu_and_compute) {
    Run kept(family(one_parent, one_child + R"(, "space": "local", "velocity": [0, 1, 0])"));
    CHECK(position(kept.only(3.105, 1)) == near(Vec(2, 3, 0), 1e-3));
    for (const char* space : {"local", "world"}) {
        Run killed(
            family(one_parent, one_child + fmt::format(R"(, "space": "{}", "orphans": "kill")", space)));
        CHECK(killed.at(1.103, 1).size() == 1);
        CHECK(killed.at(1.107, 1).empty());
    }
}

BACKEND_TEST("each child reads its own parent's variables and attributes", cpu_and_compute) {
    Run run(
        family(R"-("rate": 20, "lifetime": {"min": 0.2, "max": 2}, "spread": 180, "color": ["random()", 0, 0],
        "attributes": {"tag": {"birth": "3 * id"}})-",
               one_child + R"-(, "orphans": "kill", "offset": "parent.position - position",
        "size": ["parent.age", "parent.life"], "color": ["parent.id", "parent.tag", "parent.color.r", "1 + parent.velocity.x"])-"));
    const std::vector<ParticleState> parents = run.at(1.51), children = run.at(1.51, 1);
    REQUIRE((parents.size() > 10 && parents.size() < 30 && children.size() == parents.size()));
    for (size_t i = 0; i < parents.size(); ++i) {
        const ParticleState &parent = parents[i], &child = children[i];
        CHECK(position(child) == near(position(parent), 1e-4));
        CHECK(Vec(child.size[0], child.size[1], child.color[3]) ==
              near(Vec(parent.age, parent.age / parent.lifetime, 1 + parent.velocity[0]), 1e-4));
        CHECK(Vec(child.color[0], child.color[1], child.color[2]) ==
              near(Vec(parent.id, 3 * parent.id, parent.color[0])));
    }
}

// Returns a chain of local emitters, listed deepest first. Each is 1 m along its parent's X, and rotates at
// 10 degrees per second about Z.
std::string chain_of_parents(size_t parents) {
    std::string emitters;
    for (size_t level = parents + 1; level-- > 0;)
        emitters +=
            fmt::format(R"({{"name": "e{}", {} {}, "speed": 0, "space": "local", "position": [1, 0, 0],
                                     "pose": {{"orientation": [0, 0, "10 * age"]}}}},)",
                        level, level > 0 ? fmt::format(R"("parent": "e{}",)", level - 1) : "", one_child);
    return R"({"emitters": [)" + emitters + "]}";
}

SLOW_BACKEND_TEST("the frames of nested local parents compose, with no lag", cpu_and_compute) {
    Run run(chain_of_parents(8));
    for (const double time : {0.0, 1.0, 2.508}) {
        Vec expected(0);
        for (int level = 0; level <= 8; ++level)
            expected += Vec(std::cos(level * time * std::numbers::pi / 18),
                            std::sin(level * time * std::numbers::pi / 18), 0);
        CHECK(position(run.only(time)) == near(expected, 1e-3));
    }
}

BACKEND_TEST("a derived capacity holds every child of every parent", cpu_and_compute) {
    Run run(family(R"("rate": 30, "lifetime": {"min": 0.1, "max": 0.5})",
                   R"("rate": 45, "bursts": [{"count": 3}], "lifetime": 0.4)"));
    const Capacity& capacity = run.player.program().emitters[1].capacity;
    CHECK(capacity.origin == Capacity::Origin::derived);
    size_t peak = 0;
    for (int step = 0; step < 120; step += 7)
        peak = std::max(peak, run.at(step / 60.0, 1).size());
    CHECK(run.player.particle_counts(1).dropped == 0);
    CHECK((peak > 150 && peak <= capacity.particles && capacity.particles < 5 * peak));
}

SLOW_BACKEND_TEST("an old parent's repeating bursts still fit the derived capacity", cpu_and_compute) {
    Run run(R"({"steps_per_second": 1, )" +
            family(R"("bursts": [{"count": 2}], "lifetime": "infinite")",
                   R"("bursts": [{"count": 1, "interval": 0.001}], "lifetime": 0.003)")
                .substr(1));
    CHECK(static_cast<double>(run.at(1000, 1).back().id) == near(2e6, 4));
    CHECK(run.player.particle_counts(1).dropped == 0);
}

const std::string swarm =
    family(R"("rate": 9, "lifetime": {"min": 0.2, "max": 1}, "spread": 180, "forces": ["turbulence"])",
           R"("rate": 13, "space": "local", "shape": "sphere", "lifetime": 0.7)");

void check_same_children(Player& expected, Player& actual, double tolerance) {
    const std::vector<ParticleState> wanted = expected.particles(1), found = actual.particles(1);
    REQUIRE((found.size() == wanted.size() && !found.empty()));
    for (size_t i = 0; i < found.size(); ++i)
        REQUIRE((found[i].id == wanted[i].id && position(found[i]) == near(position(wanted[i]), tolerance)));
}

SLOW_BACKEND_TEST("children are the same after seeking, after a reload, and on the CPU", cpu_and_compute) {
    const auto editable = [](const SimulatorFactory& factory) {
        return Player(compile_text(swarm, "e.json", Purpose::editing).program, factory);
    };
    Player played = editable(current_factory()), seeked = editable(current_factory()),
           reloaded = editable(current_factory()), on_cpu = editable(cpu_factory());
    for (int frame = 0; frame < 250; ++frame)
        played.play(0.01);
    Timeline timeline(1 << 20);
    for (const double time : {4.0, 1.3, played.time()})
        timeline.seek(seeked, time);
    check_same_children(played, seeked, 0);

    timeline.seek(seeked, 2.2);
    REQUIRE(reloaded.continue_from(seeked));
    reloaded.seek(played.time());
    check_same_children(played, reloaded, 0);

    on_cpu.seek(played.time());
    check_same_children(on_cpu, played, 1e-3);
}

BACKEND_TEST("a child that a reload adds starts on the living parents, and one that it removes is gone",
             cpu_and_compute) {
    const auto editable = [](const std::string& effect) {
        return Player(compile_text(effect, "e.json", Purpose::editing).program, current_factory());
    };
    const std::string alone = R"({"emitters": [{"name": "p", )" + one_parent + "}]}";
    Player before = editable(alone), after = editable(family(one_parent, R"("rate": 7, "lifetime": 9)")),
           last = editable(alone);
    before.seek(0.6);
    REQUIRE(after.continue_from(before));
    after.seek(1);
    const std::vector<ParticleState> children = after.particles(1);
    // These are the 4th to 6th children that the parent would have had from the start.
    REQUIRE(children.size() == 3);
    for (size_t i = 0; i < children.size(); ++i)
        CHECK(children[i].position[0] == near(2 * static_cast<double>(4 + i) / 7, 1e-3));
    REQUIRE(last.continue_from(after));
    last.seek(1.05);
    CHECK(last.particles(0).at(0).position[0] == near(1.89, 1e-3));
}

BACKEND_TEST("children follow a moved instance only as far as their parent does", cpu_and_compute) {
    for (const bool is_local : {true, false}) {
        const std::string effect =
            family(one_child + (is_local ? R"(, "speed": 0, "space": "local")" : R"(, "speed": 0)"),
                   one_child + R"(, "space": "local", "position": [1, 0, 0])");
        Player player(compile_text(effect, "e.json", Purpose::embedding).program, current_factory());
        player.play(0.1);
        InstanceTransform transform;
        transform.origin = {0, 5, 0};
        transform.scale = 2;
        player.set_transform(transform, true);
        player.play(0.021);
        CHECK(position(player.particles(1).at(0)) == near(is_local ? Vec(2, 5, 0) : Vec(1, 0, 0), 1e-3));
    }
}

TEST_CASE("mistakes with parents are errors") {
    CHECK(codes_of(one_emitter(R"("name": "a", "parent": "a", "rate": 1)")) == "parent_cycle");
    CHECK(codes_of(family(R"("parent": "c", "rate": 1)", one_child)) == "parent_cycle");
    CHECK(codes_of(one_emitter(R"("parent": "nobody", "rate": 1)")) == "unknown_emitter");
    CHECK(codes_of(family(one_parent, one_child + R"(, "size": "parent.heat")")) == "unknown_name");
    CHECK(codes_of(family(one_parent, one_child + R"(, "copies": 2)")) == "conflicting_keys");
    CHECK(codes_of(family(one_parent + R"(, "events": [{"on": "death", "emitter": "c"}])", one_child)) ==
          "conflicting_keys");
    CHECK(codes_of(family(one_parent + R"(, "backend": "cpu")", one_child + R"(, "backend": "compute")")) ==
          "conflicting_keys");
    CHECK(codes_of(one_emitter(R"("orphans": "kill", "rate": 1)")) == "no_effect");
    CHECK(codes_of(chain_of_parents(limits::parent_depth)).empty());
    CHECK(codes_of(chain_of_parents(limits::parent_depth + 1)) == "limit_exceeded");
}

} // namespace
} // namespace mote::test
