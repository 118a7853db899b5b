#include "support/harness.hpp"

#include <fmt/core.h>
#include <glm/gtc/quaternion.hpp>

#include <numbers>
#include <random>

namespace mote::test {
namespace {

constexpr std::array frame_rates{23.0, 60.0, 75.0, 144.0, 240.0};
const std::string still_particles = R"("speed": 0, "lifetime": 9, )";

InstanceTransform transform_of(Vec origin, double angle = 0, Vec axis = {0, 0, 1}, double scale = 1) {
    const glm::dmat3 rotation = glm::mat3_cast(glm::angleAxis(angle, normalize(axis)));
    InstanceTransform transform{.origin = {origin.x, origin.y, origin.z}, .scale = scale};
    for (int i = 0; i < 3; ++i)
        transform.axes[static_cast<size_t>(i)] = {rotation[i].x, rotation[i].y, rotation[i].z};
    return transform;
}

std::shared_ptr<const Program> embedded_program(const std::string& effect) {
    const Compilation compilation = compile_text(effect, "test.json", Purpose::embedding);
    REQUIRE_MESSAGE(compilation.program, compilation.diagnostics.at(0).message);
    return compilation.program;
}

// Plays an effect as a game does, which sets the transform before each update.
struct Game {
    using Path = std::function<InstanceTransform(double time)>;

    Game(const std::shared_ptr<const Program>& program, Path transform_at,
         const SimulatorFactory& factory = current_factory())
        : player(program, factory), path(std::move(transform_at)) {
        player.set_transform(path(0), false);
        player.seek(0);
    }

    void frame(double seconds) {
        player.set_transform(path(player.time() + seconds), true);
        player.play(seconds);
    }
    void play_until(double time, double fps) {
        while (player.time() < time - 1e-9)
            frame(1 / fps);
    }
    double birth_of(const ParticleState& p) const { return player.time() - p.age; }

    Player player;
    Path path;
};

SLOW_BACKEND_TEST("particles spawn on the host's path and inherit its velocity, up to a sudden stop") {
    const auto program = embedded_program(one_emitter(
        still_particles + R"("rate": 997}, {)" + still_particles + R"("rate": 997, "inherit_velocity": 1)"));
    for (const double fps : frame_rates) {
        for (const int moving_frames : {5, 6, 7}) {
            CAPTURE(fps);
            const double stop = moving_frames / fps;
            Game game(program, [&](double time) { return transform_of({30 * std::min(time, stop), 0, 0}); });
            game.play_until(stop + 0.05, fps);
            const auto trail = game.player.particles(0);
            REQUIRE(trail.size() == static_cast<size_t>(game.player.time() * 997));
            for (const ParticleState& p : trail)
                REQUIRE(position(p) == near(Vec(30 * std::min((p.id + 1) / 997.0, stop), 0, 0), 1e-4));
            for (const ParticleState& p : game.player.particles(1))
                REQUIRE(velocity(p) == near(Vec((p.id + 1) / 997.0 < stop ? 30 : 0, 0, 0), 1e-3));
        }
    }
}

SLOW_BACKEND_TEST("a swung and growing sword emits along its arc, with the velocity of its tip") {
    const auto program = embedded_program(one_emitter(
        still_particles + R"("rate": 601, "position": [1, 0, 0], "size": 1}, {"lifetime": 9, "rate": 601,
        "position": [1, 0, 0], "speed": 2, "direction": [1, 0, 0], "inherit_velocity": 1)"));
    for (const double fps : frame_rates) {
        CAPTURE(fps);
        Game game(program, [](double time) { return transform_of({}, 20 * time, {0, 0, 1}, 1 + 4 * time); });
        game.play_until(0.25, fps);
        for (size_t emitter = 0; emitter < 2; ++emitter) {
            const auto particles = game.player.particles(emitter);
            REQUIRE(particles.size() >= 150);
            for (const ParticleState& p : particles) {
                const double birth = (p.id + 1) / 601.0, scale = 1 + 4 * birth;
                const Vec outward(std::cos(20 * birth), std::sin(20 * birth), 0),
                    onward(-outward.y, outward.x, 0);
                if (emitter == 0)
                    REQUIRE((position(p) == near(outward * scale, 1e-4) && p.size[0] == near(scale, 1e-4)));
                else
                    REQUIRE(velocity(p) == near((outward * 2.0 + onward * 20.0) * scale, 2e-3));
            }
        }
    }
}

SLOW_BACKEND_TEST("a tilted instance, mirrored or not, emits along its rotation about any axis") {
    const auto program = embedded_program(
        one_emitter(still_particles + R"("rate": 601, "position": [1, 2, 3], "inherit_velocity": 1)"));
    const Vec pivot = normalize(Vec(2, -1, 3)), tilt_axis = normalize(Vec(1, 4, -2));
    for (const double handedness : {1.0, -1.0}) {
        const auto rotation = [&](double time) {
            return glm::mat3_cast(glm::angleAxis(30 * time, pivot) * glm::angleAxis(2.5, tilt_axis)) *
                   handedness;
        };
        Game game(program, [&](double time) {
            InstanceTransform transform;
            for (int i = 0; i < 9; ++i)
                transform.axes[static_cast<size_t>(i / 3)][static_cast<size_t>(i % 3)] =
                    rotation(time)[i / 3][i % 3];
            return transform;
        });
        game.play_until(0.2, 75);
        REQUIRE(game.player.particles(0).size() == 120);
        for (const ParticleState& p : game.player.particles(0)) {
            const Vec start = rotation((p.id + 1) / 601.0) * Vec(1, 2, 3),
                      launch = cross(pivot * 30.0, start);
            REQUIRE((velocity(p) == near(launch, 1e-3) &&
                     position(p) == near(start + launch * double{p.age}, 1e-3)));
        }
    }
}

TEST_CASE("an instance that has rested moves, and rests again, as a new one does") {
    Game game(embedded_program(one_emitter(still_particles + R"("rate": 601, "inherit_velocity": 1)")),
              [](double time) {
                  return transform_of({8 * std::clamp(time - 0.25, 0.0, 0.125), 0, 0});
              });
    game.play_until(0.75, 144);
    REQUIRE(game.player.particles(0).size() == 450);
    for (const ParticleState& p : game.player.particles(0)) {
        const double birth = (p.id + 1) / 601.0, speed = birth > 0.25 && birth < 0.375 ? 8 : 0;
        REQUIRE(position(p) == near(Vec(game.path(birth).origin[0] + speed * p.age, 0, 0), 1e-4));
    }
}

TEST_CASE("a path segment is the shortest rotation at a constant rate") {
    std::mt19937 random(7);
    std::uniform_real_distribution<double> any(-1, 1);
    for (int round = 0; round < 200; ++round) {
        const Vec axis(any(random), any(random), any(random));
        const double start = 4 * any(random), fraction = std::abs(any(random));
        const double angle = round < 10 ? std::numbers::pi - 1e-9 : std::numbers::pi * any(random);
        const InstanceTransform actual =
            PathSegment::between(transform_of({}, start, axis), transform_of({}, start + angle, axis), 2)
                .before_end(2 * (1 - fraction));
        const InstanceTransform expected = transform_of({}, start + angle * fraction, axis);
        for (size_t i = 0; i < 9; ++i)
            REQUIRE(actual.axes[i / 3][i % 3] == near(expected.axes[i / 3][i % 3], 1e-9));
    }
}

SLOW_BACKEND_TEST("an instance that is mirrored between two frames flips at once, without a swing") {
    Game game(embedded_program(one_emitter(still_particles +
                                           R"("rate": 601, "position": [1, 2, 0], "inherit_velocity": 1)")),
              [](double time) {
                  InstanceTransform transform;
                  transform.axes[0][0] = time > 0.051 ? -1 : 1;
                  return transform;
              });
    game.play_until(0.1, 100);
    REQUIRE(game.player.particles(0).size() == 60);
    for (const ParticleState& p : game.player.particles(0))
        REQUIRE(position(p) == near(Vec(p.id < 30 ? 1 : -1, 2, 0)));
}

SLOW_BACKEND_TEST(
    "world-space particles ignore how their instance moves, turns and grows after their birth") {
    const auto program = embedded_program(one_emitter(
        R"("bursts": [{"count": 20}], "lifetime": 9, "shape": "sphere", "spread": 180, "offset": [1, "age", 0],
           "forces": ["gravity", "drag"])"));
    const InstanceTransform start = transform_of({20, 3, 0}, 1, {1, 2, 3}, 2);
    Game still(program, [&](double) { return start; }), moved(program, [&](double time) {
        return time == 0 ? start
                         : transform_of({90 * time, 0, 5}, 9 * time, {3, 1, 0}, std::abs(5 - 40 * time));
    });
    for (Game* game : {&still, &moved})
        game->play_until(0.25, 144);
    const auto expected = still.player.particles(0), actual = moved.player.particles(0);
    REQUIRE(actual.size() == 20);
    for (size_t i = 0; i < actual.size(); ++i) {
        CHECK(position(actual[i]) == near(position(expected[i])));
        CHECK((velocity(actual[i]) == near(velocity(expected[i])) && actual[i].size == expected[i].size));
    }
}

SLOW_BACKEND_TEST("local-space particles take the instance's whole transform and its velocity") {
    const auto path = [](double time) {
        return transform_of({7 * time, 0, 0}, 3 * time, {0, 0, 1}, 1 + time);
    };
    Game game(embedded_program(one_emitter(
                  still_particles +
                  R"("bursts": [{"count": 1}], "space": "local", "position": [1, 0, 0], "size": 1)")),
              path);
    for (int frame = 0; frame < 10; ++frame) {
        game.frame(0.007);
        const double time = game.player.time();
        const Vec arm = Vec(std::cos(3 * time), std::sin(3 * time), 0) * (1 + time);
        const ParticleState p = game.player.particles(0).at(0);
        CHECK((position(p) == near(Vec(7 * time, 0, 0) + arm) && p.size[0] == near(1 + time)));
        CHECK(velocity(p) == near(Vec(7 - 3 * arm.y, 3 * arm.x, 0), 1e-4));
    }
}

SLOW_BACKEND_TEST("a host that moves an instance at 50 Hz and updates at 144 Hz can state the velocity") {
    Game game(embedded_program(one_emitter(still_particles + R"("rate": 601, "inherit_velocity": 1)")),
              [](double time) {
                  return transform_of({10 * std::floor(time * 50) / 50, 0, 0});
              });
    game.player.set_velocity(InstanceVelocity{{10, 0, 0}});
    game.play_until(0.25, 144);
    REQUIRE(game.player.particles(0).size() == 150);
    for (const ParticleState& p : game.player.particles(0))
        REQUIRE(velocity(p) == near(Vec(10, 0, 0)));
}

SLOW_BACKEND_TEST("emission by distance follows an arc, and its spacing grows with the scale") {
    const auto program =
        embedded_program(one_emitter(still_particles + R"("rate_over_distance": 10, "position": [1, 0, 0])"));
    for (const double fps : {60.0, 144.0}) {
        Game game(program, [](double time) { return transform_of({}, 4.1 * time, {0, 0, 1}, 3); });
        game.play_until(0.5, fps);
        REQUIRE(game.player.particles(0).size() == 20);
        for (const ParticleState& p : game.player.particles(0))
            CHECK(position(p) ==
                  near(Vec(std::cos((p.id + 1) * 0.1), std::sin((p.id + 1) * 0.1), 0) * 3.0, 3e-3));
    }
}

SLOW_BACKEND_TEST("a `world` floor stays where the instance started", stateful_backends) {
    Game game(
        embedded_program(one_emitter(still_particles + R"("rate": 20, "duration": 0.5, "forces": ["gravity"],
                  "colliders": [{"type": "plane", "restitution": 0}])")),
        [](double time) {
            return time < 0.2 ? transform_of({0, -4, 0}) : transform_of({9, -3.7, 0}, 1, {1, 0, 1}, 2);
        });
    game.play_until(1, 75);
    REQUIRE(game.player.particles(0).size() == 10);
    for (const ParticleState& p : game.player.particles(0))
        CHECK((p.position[1] == near(-4, 1e-3) && velocity(p) == near(Vec(0), 1e-3)));
}

SLOW_BACKEND_TEST("a `local` collider pushes particles at the instance's speed, and no farther than it goes",
                  stateful_backends) {
    const auto program = embedded_program(one_emitter(still_particles + R"("bursts": [{"count": 1}],
        "shape": {"type": "line", "from": [0, 1, 0], "to": [0, 1, 0]},
        "colliders": [{"type": "plane", "space": "local", "restitution": 0}])"));
    for (const double fps : frame_rates) {
        CAPTURE(fps);
        Game game(program, [](double time) { return transform_of({0, 5 * time, 0}); });
        game.play_until(0.5, fps);
        const ParticleState p = game.player.particles(0).at(0);
        const double floor = 5 * game.player.time();
        CHECK(velocity(p) == near(Vec(0, 5, 0), 0.02));
        CHECK((p.position[1] < floor + 1e-3 && p.position[1] > floor - 5.0 / 60 - 1e-3));
    }
}

SLOW_BACKEND_TEST("a local-space particle rests on a `local` floor that moves", stateful_backends) {
    const auto program =
        embedded_program(one_emitter(still_particles + R"("bursts": [{"count": 1, "time": 0.105}],
        "space": "local", "forces": ["gravity"], "colliders": [{"type": "plane", "space": "local", "restitution": 0}])"));
    for (const double fps : frame_rates) {
        CAPTURE(fps);
        Game game(program, [](double time) { return transform_of(Vec(30, 4, 0) * time); });
        game.play_until(0.3, fps);
        CHECK(position(game.player.particles(0).at(0)) == near(Vec(30, 4, 0) * game.player.time(), 1e-3));
    }
}

SLOW_BACKEND_TEST("the children of a particle have its scale, and spawn where it is", stateful_backends) {
    Game game(
        embedded_program(one_emitter(
            R"("bursts": [{"count": 1}], "lifetime": 0.1, "speed": 10, "events": [{"on": "death", "emitter": "child",
                  "inherit_velocity": 0.5}]}, {"name": "child", "lifetime": 9, "speed": 1, "size": 1)")),
        [](double time) {
            return time == 0 ? transform_of({20, 0, 0}, 0, {0, 0, 1}, 2) : transform_of({-50, 0, 0});
        },
        event_target_factory());
    game.play_until(0.25, 144);
    const ParticleState child = game.player.particles(1).at(0);
    CHECK(position(child) == near(Vec(20, 2 + 12 * 0.15, 0), 1e-4));
    CHECK((child.size[0] == 2 && velocity(child) == near(Vec(0, 12, 0), 1e-4)));
}

SLOW_BACKEND_TEST("the children of local-space particles never pass the instance or outrun it",
                  stateful_backends) {
    const auto program = embedded_program(one_emitter(
        R"("rate": 499, "lifetime": 0.03, "speed": 0, "space": "local", "events": [{"on": "death", "emitter": "child",
        "inherit_velocity": 1}]}, {"name": "child", "lifetime": 9, "speed": 0)"));
    for (const double fps : frame_rates) {
        CAPTURE(fps);
        const double stop = std::ceil(0.1 * fps) / fps;
        Game game(
            program,
            [&](double time) {
                return transform_of({30 * std::min(time, stop), 0, 0});
            },
            event_target_factory());
        game.play_until(0.25, fps);
        REQUIRE(game.player.particles(1).size() > 100);
        for (const ParticleState& p : game.player.particles(1)) {
            REQUIRE((p.velocity[0] >= -1e-3 && p.velocity[0] <= 30 + 1e-3));
            REQUIRE(p.position[0] - p.velocity[0] * p.age <= 30 * stop + 1e-3);
        }
    }
}

TEST_CASE("uneven frames of a moved instance spawn every particle once, at its own time") {
    const auto program = embedded_program(one_emitter(
        still_particles + R"("rate": 130, "copies": 2, "start": 0.02, "duration": 0.23, "loop": true,
                             "bursts": [{"count": 3, "interval": 0.05}])"));
    std::mt19937 random(11);
    Game game(program, [](double time) { return transform_of({5 * time, 0, 0}); });
    Player unmoved(program, cpu_factory());
    const auto sorted_ages = [](Player& player) {
        std::vector<float> ages;
        for (const ParticleState& p : player.particles(0))
            ages.push_back(p.age);
        std::ranges::sort(ages);
        return ages;
    };
    for (int frame = 0; frame < 100; ++frame) {
        game.frame(std::exp(std::uniform_real_distribution(-9.0, -2.5)(random)));
        unmoved.seek(game.player.time());
        const auto expected = sorted_ages(unmoved), actual = sorted_ages(game.player);
        REQUIRE(actual.size() == expected.size());
        for (size_t i = 0; i < actual.size(); ++i)
            REQUIRE(actual[i] == near(expected[i]));
    }
    for (const ParticleState& p : game.player.particles(0))
        REQUIRE(p.position[0] == near(5 * game.birth_of(p), 1e-4));
}

TEST_CASE("a moved instance is not finished while a burst waits for its frame") {
    Game game(embedded_program(one_emitter(R"("bursts": [{"count": 1, "time": 0.01}])")), [](double time) {
        return transform_of({time, 0, 0});
    });
    game.frame(0.005);
    CHECK(game.player.will_emit());
    game.frame(0.007);
    CHECK((!game.player.will_emit() && game.player.particles(0).size() == 1));
}

TEST_CASE("a reload keeps a moved instance's particles in place, and starts a new trail at each") {
    const auto version = [](const char* render) {
        return embedded_program(
            one_emitter(still_particles + R"("rate": 100, "position": [0, 1, 0], "render": )" + render));
    };
    Game game(version(R"("billboard")"), [](double time) {
        return transform_of({40 * time, 0, 0}, 0, {0, 0, 1}, 2);
    });
    game.play_until(0.105, 200);
    Player next(version(R"("trail")"), cpu_factory());
    REQUIRE(next.continue_from(game.player));
    REQUIRE(next.particles(0).size() == 10);
    for (const ParticleState& p : next.particles(0)) {
        CHECK(position(p) == near(Vec(0.4 * (p.id + 1), 2, 0)));
        CHECK(p.bounding_radius < 0.3); // It would include a trail that led elsewhere.
    }
}

TEST_CASE("rotating with the instance costs no emitter its closed form") {
    for (const char* space : {"world", "local"}) {
        const auto program = embedded_program(one_emitter(fmt::format(
            R"("rate": 1, "space": "{}", "forces": ["gravity", "drag", {{"type": "custom", "force": [1, 0, 0]}}])",
            space)));
        CHECK(program->emitters[0].closed_form.unsupported_reason == "");
    }
}

} // namespace
} // namespace mote::test
