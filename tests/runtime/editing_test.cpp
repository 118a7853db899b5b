#include "runtime/timeline.hpp"
#include "support/statistics.hpp"

#include <random>

namespace mote::test {
namespace {

// `stateless` accepts these effects, but replays an edited effect instead of carrying its particles over.
constexpr BackendSet keeps_particles{.stateless = Expectation::none};

Player editable(const std::string& effect, const SimulatorFactory& factory = current_factory()) {
    return {compile_text(effect, "test.json", Purpose::editing).program, factory};
}

// Plays `before` until `time`, then returns a player of `effect` that continues from it.
Player edited(const std::string& before, double time, const std::string& effect) {
    Player earlier = editable(before), later = editable(effect);
    earlier.seek(time);
    REQUIRE(later.continue_from(earlier));
    return later;
}

SLOW_BACKEND_TEST("seeking through checkpoints matches playing exactly, and stays within the memory budget",
                  stateful_backends) {
    const std::string effect = R"({"prewarm": 0.3, "steps_per_second": 10, "emitters": [
        {"name": "a", "rate": 7.3, "lifetime": {"min": 0.01, "max": 0.1}, "spread": 90, "capacity": 60, "forces": ["turbulence", "repulsion"],
         "events": [{"on": "death", "emitter": "a"}, {"on": "death", "emitter": "b"}]},
        {"name": "b", "rate_over_distance": 5, "position": ["time", 0, 0]}]})";
    Player seeked = editable(effect, event_target_factory()),
           played = editable(effect, event_target_factory());
    Timeline timeline(40'000);
    std::mt19937 random(2);
    for (int round = 0; round < 8; ++round) {
        const double time = round == 0 ? 6 : static_cast<double>(random() % 6000) / 1000;
        timeline.seek(seeked, time);
        played.seek(time);
        CHECK((timeline.bytes() > 0 && timeline.bytes() <= 40'000));
        for (size_t emitter = 0; emitter < 2; ++emitter) {
            const auto a = seeked.particles(emitter), b = played.particles(emitter);
            REQUIRE(a.size() == b.size());
            CHECK(seeked.particle_counts(emitter).dropped == played.particle_counts(emitter).dropped);
            for (size_t i = 0; i < a.size(); ++i)
                REQUIRE((a[i].id == b[i].id && a[i].position == b[i].position));
        }
    }
}

BACKEND_TEST("live particles survive an edit, matched by emitter name, and respond to it at once",
             keeps_particles) {
    Player player = edited(
        R"({"emitters": [{"name": "a", "rate": 10, "lifetime": 5}, {"name": "gone", "rate": 10}]})", 1.05,
        R"({"emitters": [{"name": "new", "rate": 10}, {"name": "a", "rate": 10, "lifetime": 5, "speed": 0, "color": "#f00",
                               "forces": [{"type": "custom", "force": [2, 0, 0]}]}]})");
    CHECK(player.time() == 1.05);
    CHECK(player.particles(0).empty());
    player.seek(2.05);
    const auto particles = player.particles(1);
    REQUIRE(particles.size() == 20);
    CHECK(position(particles[0]) == near(Vec(1, 1.95, 0), 1e-4));
    CHECK(particles[0].color[1] == 0);
    CHECK((particles[19].id == 19 && particles[19].velocity[1] == 0));
}

BACKEND_TEST("an attribute that an edit adds gets the value that it would have had at spawn",
             keeps_particles) {
    const std::string common = R"("rate": 50, "shape": "sphere", "position": ["time", 0, 0], "spread": 90, )";
    const std::string extended = one_emitter(
        common +
        R"("lifetime": "2 + time", "size": "birth_position.x + 9", "colliders": [{"type": "plane", "position": [0, -9, 0], "kill": true}])");
    Player carried = edited(one_emitter(common + R"("lifetime": 2)"), 1, extended),
           fresh = editable(extended);
    for (Player* player : {&carried, &fresh})
        player->seek(1.108);
    const auto a = carried.particles(0), b = fresh.particles(0);
    REQUIRE(a.size() == b.size());
    for (size_t i = 0; i < a.size(); ++i) {
        CHECK(position(a[i]) == near(position(b[i])));
        CHECK(Vec(a[i].lifetime, a[i].size[0], a[i].age) == near(Vec(b[i].lifetime, b[i].size[0], b[i].age)));
    }
}

BACKEND_TEST("an edit that starts using `index` recovers each particle's index in its burst") {
    const std::string common = R"("bursts": [{"count": 5, "interval": 0.1}], "lifetime": 9)";
    const auto particles =
        edited(one_emitter(common), 0.25, one_emitter(common + R"(, "size": "index")")).particles(0);
    REQUIRE(particles.size() == 15);
    for (const ParticleState& p : particles)
        CHECK(p.size[0] == p.id % 5);
}

BACKEND_TEST("an edit that reduces the capacity or the copies keeps the particles that fit",
             keeps_particles) {
    CHECK(edited(one_emitter(R"("rate": 100)"), 0.5, one_emitter(R"("rate": 100, "capacity": 7)"))
              .particles(0)
              .front()
              .id == 43);
    const std::string copied =
        R"("rate": 10, "position": ["copy", 0, 0], "size": "nearest_copy + copy", "copies": )";
    CHECK(edited(one_emitter(copied + "5"), 0.5, one_emitter(copied + "2")).particles(0).size() == 10);
}

BACKEND_TEST("a dragged effect spawns particles evenly along its path") {
    Player player = editable(one_emitter(R"("rate": 600, "speed": 0, "lifetime": 9)"));
    player.seek(0);
    player.set_transform({{3, 0, 0}}, true);
    player.seek(0.05);
    player.seek(0.1);
    for (const ParticleState& p : player.particles(0))
        CHECK(position(p) == near(Vec(std::min((p.id + 1) * 0.1, 3.0), 0, 0)));
}

BACKEND_TEST("scene colliders stay in place when the effect is dragged", stateful_backends) {
    Player lifted =
        editable(one_emitter(R"("bursts": [{"count": 1}], "lifetime": 9, "forces": ["gravity"])",
                             R"("scene": {"objects": [{"type": "plane", "collider": {"restitution": 0}}]})"));
    lifted.set_transform({{0, 2, 0}}, false);
    lifted.seek(2);
    CHECK(lifted.particles(0).at(0).position[1] == near(0, 1e-4));
}

BACKEND_TEST("extinguishing an effect stops emission and scatters its particles, until it resumes") {
    Player player =
        editable(one_emitter(R"("rate": 200, "speed": 0, "shape": "sphere", "position": 5, "lifetime": 9)"));
    player.seek(1);
    player.extinguish();
    player.seek(2);
    CHECK(player.particles(0).size() == 200);
    const double spread =
        mean(player.particles(0), [](const auto& p) { return distance(position(p), Vec(5)); });
    CHECK((current_backend() == Backend::stateless ? spread < 1 : spread > 3));
    player.resume_emitting();
    player.seek(2.5);
    CHECK(player.particles(0).size() == 300);
}

TEST_CASE("a shape's gizmo follows the shape") {
    Player player =
        editable(one_emitter(R"("shape": {"type": "sphere", "radius": 2}, "position": ["time", 1, 0])"));
    player.seek(3);
    const ir::Kernel& kernel = player.program().emitters[0].gizmos.at(0).ends;
    ir::HostEvaluator ends(kernel);
    ends.run(player.uniforms());
    REQUIRE(!kernel.outputs.empty());
    for (size_t at = 0; at < kernel.outputs.size(); at += 3)
        CHECK(distance(Vec(ends.output(at), ends.output(at + 1), ends.output(at + 2)), Vec(3, 1, 0)) ==
              near(2));
}

} // namespace
} // namespace mote::test
