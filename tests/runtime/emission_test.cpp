#include "support/harness.hpp"

#include <fmt/core.h>

#include <cmath>
#include <numbers>
#include <random>

namespace mote::test {
namespace {

size_t spawned_by(double time, const std::string& members, const std::string& effect = "") {
    return Run(one_emitter(R"("lifetime": "infinite", )" + members, effect)).at(time).size();
}

BACKEND_TEST("the smallest effect is fifty white particles that rise") {
    const auto particles = Run(R"({"emitters": [{"rate": 50}]})").at(3);
    REQUIRE(particles.size() == 50);
    for (const ParticleState& p : particles) {
        CHECK(p.age == near(3 - (p.id + 1) / 50.0));
        CHECK(position(p) == near(Vec(0, p.age, 0)));
        CHECK(Vec(p.size[0], p.color[1], p.lifetime) == near(Vec(0.1, 1, 1)));
    }
}

BACKEND_TEST("a rate spawns the exact count, however low or brief it is") {
    CHECK(spawned_by(10, R"("rate": 0.3)") == 3);
    CHECK(spawned_by(1, R"("rate": 1000, "start": 0.503, "duration": 0.005)") == 5);
    CHECK(spawned_by(1, R"("rate": 1000, "duration": 0)") == 0);
    CHECK(spawned_by(0.505, R"("rate": 1000)") == 505);
    CHECK(spawned_by(3, R"("rate": 100, "start": 1, "duration": 0.5)") == 50);
    CHECK(spawned_by(3, R"("rate": {"curve": [[0, 0], [1, 200]]}, "duration": 1, "loop": true)") == 300);
    CHECK(spawned_by(0, R"("rate": 100)", R"("prewarm": 1.234)") == 123);
}

BACKEND_TEST("a fast emitter spawns evenly along its curved path") {
    const auto particles =
        Run(one_emitter(R"-("rate": 1000, "speed": 0, "position": ["100 * time", "sin(40 * time)", 0])-"))
            .at(0.5);
    REQUIRE(particles.size() == 500);
    for (const ParticleState& p : particles)
        REQUIRE(position(p) == near(Vec((p.id + 1) * 0.1, std::sin((p.id + 1) * 0.04), 0), 5e-5));
}

BACKEND_TEST("rate_over_distance spaces particles evenly, and ignores the jump at a loop's end") {
    const std::string moving =
        R"("rate_over_distance": 10, "speed": 0, "position": [0, 0, "3 * emitter_time"], "lifetime": 9)";
    const auto particles = Run(one_emitter(moving)).at(2);
    REQUIRE(particles.size() == 60);
    for (const ParticleState& p : particles)
        CHECK(p.position[2] == near((p.id + 1) * 0.1));
    CHECK(Run(one_emitter(moving + R"(, "duration": 0.5, "loop": true)")).at(2.01).size() == 60);
    CHECK(spawned_by(2, R"("rate_over_distance": 10)") == 0);
}

BACKEND_TEST("bursts fire on time, and a loop neither loses nor duplicates one") {
    CHECK(spawned_by(0, R"("bursts": [{"count": 7}], "duration": 0)") == 7);
    CHECK(spawned_by(0.502, R"("bursts": [{"time": 0.503, "count": 7}])") == 0);
    CHECK(spawned_by(0.503, R"("bursts": [{"time": 0.503, "count": 7}])") == 7);
    CHECK(spawned_by(2, R"("bursts": [{"count": 2, "repeat": 3, "interval": 0.001}])") == 6);
    CHECK(spawned_by(2, R"("bursts": [{"count": 1, "interval": 0.25}], "duration": 1, "loop": true)") == 9);
    CHECK(spawned_by(2, R"("bursts": [{"time": 0.5, "count": 1}], "duration": 0.5, "loop": true)") == 4);
    for (const int milliseconds : {1, 7, 50, 100, 333})
        CHECK(spawned_by(3, fmt::format(R"("bursts": [{{"count": 1}}], "duration": {}e-3, "loop": true)",
                                        milliseconds)) == 3000 / milliseconds + 1);
    for (const ParticleState& p :
         Run(one_emitter(
                 R"("bursts": [{"count": 1}], "duration": 0.07, "loop": true, "speed": "1 + emitter_time")"))
             .at(0.9))
        CHECK(p.velocity[1] == near(1));
}

TEST_CASE("random schedules match a brute-force count, and a derived capacity drops no particle") {
    std::mt19937 random(3);
    for (int round = 0; round < 200; ++round) {
        const auto pick = [&](int max) { return static_cast<int>(random() % static_cast<unsigned>(max)); };
        // All times are in milliseconds.
        const int start = pick(500), duration = 1 + pick(700), time = pick(duration),
                  interval = 1 + pick(200), repeat = 1 + pick(6), now = pick(2500);
        const int lifetime = 1 + pick(900), rate = pick(2) * 1000;
        const bool loop = pick(2) == 0;
        size_t alive = 0;
        for (int loop_start = start; loop_start <= now && (loop || loop_start == start);
             loop_start += duration) {
            const auto count = [&](int moment) { return moment <= now && now - moment < lifetime ? 1U : 0U; };
            for (int i = 0; i < repeat && time + i * interval < duration + (loop ? 0 : 1); ++i)
                alive += 3 * count(loop_start + time + i * interval);
            for (int i = 1; rate > 0 && i <= duration; ++i)
                alive += count(loop_start + i);
        }
        const std::string effect = one_emitter(
            fmt::format(R"("start": {}e-3, "duration": {}e-3, "loop": {}, "rate": {}, "lifetime": {},
                           "bursts": [{{"time": {}e-3, "count": 3, "repeat": {}, "interval": {}e-3}}])",
                        start, duration, loop, rate, lifetime * 1e-3 - 1e-4, time, repeat, interval),
            fmt::format(R"("steps_per_second": {})", 1 + pick(120)));
        INFO(effect << " at " << now);
        Run run(effect);
        for (int moment = 0; moment < now; moment += 100)
            run.player.seek(moment * 1e-3);
        CHECK(run.at(now * 1e-3).size() == alive);
        CHECK(run.player.particle_counts(0).dropped == 0);
    }
}

BACKEND_TEST("spawns over the capacity are dropped and counted, and a death frees a slot at once") {
    Run full(one_emitter(R"("rate": 600, "capacity": 100, "lifetime": 5)"));
    CHECK(full.at(1).size() == 100);
    CHECK(full.player.particle_counts(0).dropped == 500);
    Run looping(one_emitter(R"("bursts": [{"count": 100}], "duration": 1, "loop": true, "capacity": 100)"));
    CHECK(looping.at(3).front().id == 300);
    CHECK(looping.player.particle_counts(0).dropped == 0);
    CHECK(spawned_by(1, R"("rate": 1e20, "capacity": 10)") == 10);
}

BACKEND_TEST("storage grows when the effect has no upper bound on its particles") {
    Run run(one_emitter(R"("rate": "flow", "lifetime": 1)", R"("parameters": {"flow": {"default": 10}})"));
    run.player.seek(1);
    run.set(0, 6000);
    const auto particles = run.at(3);
    REQUIRE(particles.size() == 6000);
    for (const ParticleState& p : particles)
        REQUIRE(p.position[1] == near(p.age));
}

BACKEND_TEST("neither a zero rate nor a long frame builds a backlog") {
    Run run(one_emitter(R"("rate": "60 * on", "lifetime": 100)",
                        R"("parameters": {"on": {"default": 0, "min": 0, "max": 1}})"));
    CHECK(run.at(5).empty());
    run.set(0, 1);
    CHECK(run.at(5.5).size() == 30);
    for (const double stall : {3600.0, -1.0, std::nan("")})
        run.player.play(stall);
    CHECK(run.player.time() == 5.5 + Player::max_frame_seconds);
}

BACKEND_TEST("a parameter changes appearance at once, and initial values only for new particles") {
    Run run(one_emitter(R"("rate": 1, "lifetime": "5 * k", "speed": "k", "size": "k")",
                        R"("parameters": {"k": {"default": 1, "min": 1, "max": 3}})"));
    run.player.seek(1.5);
    run.set(0, 99);
    const auto particles = run.at(2.5);
    CHECK(Vec(particles.at(0).size[0], particles.at(0).velocity[1], particles.at(0).lifetime) ==
          Vec(3, 1, 5));
    CHECK(Vec(particles.at(1).size[0], particles.at(1).velocity[1], particles.at(1).lifetime) ==
          Vec(3, 3, 15));
}

BACKEND_TEST("local-space particles follow the emitter, and world-space particles can inherit its velocity") {
    const std::string emitter =
        R"("bursts": [{"count": 1}], "lifetime": 2, "direction": [1, 0, 0], "position": ["4 * time", 0, 0], "orientation": [0, "90 * time", 0], )";
    const ParticleState local = Run(one_emitter(emitter + R"("space": "local")")).only(1);
    CHECK(position(local) == near(Vec(4, 0, -1)));
    CHECK(velocity(local) == near(Vec(4 - std::numbers::pi / 2, 0, -1)));
    CHECK(position(Run(one_emitter(emitter)).only(1)) == near(Vec(1, 0, 0)));
    CHECK(position(Run(one_emitter(emitter + R"("inherit_velocity": 0.5)")).only(1)) == near(Vec(3, 0, 0)));
    // Euler angles apply in the order roll, pitch, yaw.
    CHECK(
        velocity(Run(one_emitter(
                         R"("bursts": [{"count": 1}], "direction": [1, 0, 0], "orientation": [90, 90, 90])"))
                     .only(0)) == near(Vec(1, 0, 0)));
}

void check_seeking_equals_playing(const std::string& force) {
    const std::string effect = one_emitter(
        R"("rate": 100, "spread": 30, "lifetime": {"min": 0.3, "max": 1}, "forces": [")" + force + R"("])");
    Run played(effect), seeked(effect);
    for (int frame = 0; frame < 64 * 3; ++frame)
        played.player.play(1.0 / 64);
    seeked.player.seek(5);
    const auto a = played.player.particles(0), b = seeked.at(3);
    REQUIRE(a.size() == b.size());
    for (size_t i = 0; i < a.size(); ++i)
        CHECK((a[i].id == b[i].id && a[i].position == b[i].position));
}

SLOW_BACKEND_TEST("under gravity, the frame rate never changes the result, and seeking equals playing") {
    check_seeking_equals_playing("gravity");
}

SLOW_BACKEND_TEST("under turbulence, the frame rate never changes the result, and seeking equals playing",
                  stateful_backends) {
    check_seeking_equals_playing("turbulence");
}

SLOW_BACKEND_TEST("an effect is as precise after two days as at the start") {
    constexpr double late = 2 * 24 * 3600;
    Run run(one_emitter(
        R"-("rate": 1000, "speed": 0, "position": ["sin(7 * time)", 0, 0], "offset": [0, "cos(3 * time + position.x)", 0])-",
        R"("steps_per_second": 4)"));
    const auto particles = run.at(late);
    REQUIRE(particles.size() == 1000);
    for (const ParticleState& p : particles) {
        const double spawn_time = (p.id + 1) / 1000.0, x = std::sin(7 * spawn_time);
        REQUIRE(p.age == near(late - spawn_time));
        REQUIRE(position(p) == near(Vec(x, std::cos(3 * late + x), 0)));
    }
}

BACKEND_TEST("each copy emits from its own position, and knows the distance to the nearest copy") {
    const auto particles =
        Run(one_emitter(R"("copies": 4, "position": ["copy * copy", 0, 0], "speed": 0, "lifetime": 2,
                                              "rate": "nearest_copy < 4 ? 10 : 0", "size": "nearest_copy", "color": ["copy", 0, 0])"))
            .at(1);
    REQUIRE(particles.size() == 30);
    for (const ParticleState& p : particles) {
        CHECK(p.position[0] == p.color[0] * p.color[0]);
        CHECK(p.size[0] == (p.color[0] == 2 ? 3 : 1));
    }
}

TEST_CASE("nearest_copy matches brute force") {
    const auto copies =
        Run(one_emitter(
                R"("copies": 500, "position": {"min": 0, "max": [9, 9, 0.1]}, "bursts": [{"count": 1}], "size": "nearest_copy")"))
            .at(0);
    REQUIRE(copies.size() == 500);
    for (const ParticleState& a : copies) {
        double nearest = 1e9;
        for (const ParticleState& b : copies)
            nearest = a.id == b.id ? nearest : std::min(nearest, distance(position(a), position(b)));
        REQUIRE(a.size[0] == near(nearest));
    }
}

} // namespace
} // namespace mote::test
