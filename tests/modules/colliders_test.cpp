#include "support/harness.hpp"

#include <fmt/core.h>

#include <cmath>

namespace mote::test {
namespace {

Run with_colliders(const std::string& colliders, const std::string& members, int count = 1) {
    return Run(one_emitter(
        fmt::format(R"("bursts": [{{"count": {}}}], "lifetime": "infinite", "colliders": [{}], {})", count,
                    colliders, members)));
}

const std::string falling = R"("forces": [{"type": "gravity", "acceleration": [0, -10, 0]}], "speed": 0, )";

BACKEND_TEST("a particle bounces at the exact time of impact, with its speed scaled by restitution",
             stateful_backends) {
    for (const double e : {1.0, 0.5}) {
        Run run = with_colliders(fmt::format(R"({{"type": "plane", "restitution": {}}})", e),
                                 falling + R"("position": [0, 1.3, 0], "velocity": [2, 0, 0])");
        const double impact_time = std::sqrt(0.26), rebound = e * 10 * impact_time, t = 0.75 - impact_time;
        CHECK(position(run.only(0.75)) == near(Vec(1.5, rebound * t - 5 * t * t, 0), 1e-4));
        CHECK(velocity(run.only(0.75)) == near(Vec(2, rebound - 10 * t, 0), 2e-4));
    }
    const ParticleState later =
        with_colliders(R"({"type": "plane", "restitution": 1})", falling + R"("position": [0, 1.3, 0])")
            .only(10);
    CHECK(later.position[1] + later.velocity[1] * later.velocity[1] / 20 == near(1.3, 1e-3));
}

BACKEND_TEST("a sphere and a rotated box reflect the velocity about the normal", stateful_backends) {
    // The particle hits the sphere after 0.22 s, where the normal is (-0.8, 0.6, 0).
    Run ball = with_colliders(R"({"type": "sphere", "restitution": 1})",
                              R"("position": [-3, 0.6, 0], "direction": [1, 0, 0], "speed": 10)");
    CHECK(position(ball.only(0.5)) == near(Vec(-0.8, 0.6, 0) + Vec(-2.8, 9.6, 0) * 0.28, 1e-3));
    Run wall =
        with_colliders(R"({"type": "box", "size": [0, 5, 5], "orientation": [0, 0, -45], "restitution": 1})",
                       R"("position": [-1.05, 0, 0], "direction": [1, 0, 0], "speed": 3)");
    CHECK(position(wall.only(1)) == near(Vec(0, 1.95, 0), 1e-3));
}

BACKEND_TEST("no particle escapes a container at any speed, and restitution 1 keeps the speed",
             stateful_backends) {
    // Half of the particles aim at a corner of the box.
    const std::string spray =
        R"-("spread": "index % 2 * 180", "direction": [1, 1, 1], "speed": "pow(10, index / 64)")-";
    Run box = with_colliders(R"({"type": "box", "size": 2, "inside": true, "restitution": 1})", spray, 256);
    Run ball = with_colliders(
        R"({"type": "sphere", "inside": true, "restitution": 1, "position": [0.3, 0, 0]})", spray, 256);
    for (const double time : {0.05, 0.3333, 1.0, 1.009}) {
        for (const ParticleState& p : box.at(time)) {
            REQUIRE(std::max({std::abs(p.position[0]), std::abs(p.position[1]), std::abs(p.position[2])}) <=
                    1);
            REQUIRE(length(velocity(p)) / std::pow(10, p.id / 64.0) == near(1, 1e-3));
        }
        for (const ParticleState& p : ball.at(time)) {
            REQUIRE(distance(position(p), Vec(0.3, 0, 0)) <= 1);
            REQUIRE(length(velocity(p)) / std::pow(10, p.id / 64.0) == near(1, 1e-3));
        }
    }
}

BACKEND_TEST("a fast particle never tunnels through a thin wall, even after another bounce",
             stateful_backends) {
    const std::string wall = R"({"type": "box", "position": [1, 0, 0], "size": [0.001, 1e5, 1e5]})";
    for (const std::string& colliders :
         {wall, wall + R"(, {"type": "plane", "position": [0, -0.1, 0], "restitution": 1})"}) {
        Run run = with_colliders(
            colliders,
            falling + R"-("velocity": "vec3(1, random(-1, 0), random(-1, 1)) * pow(10, random(0, 4))")-",
            300);
        for (const double time : {0.01, 0.1, 1.5})
            for (const ParticleState& p : run.at(time))
                REQUIRE(p.position[0] <= 0.9995);
    }
}

BACKEND_TEST("a particle at rest neither jitters nor sticks", stateful_backends) {
    for (const char* floor :
         {R"("plane")", R"({"type": "box", "position": [0, -1, 0], "size": [99, 2, 99]})",
          R"({"type": "box", "position": [0, 5, 0], "size": [99, 10, 99], "inside": true})"}) {
        INFO(floor);
        Run run = with_colliders(floor, falling + R"("position": [0, 0.2, 0], "velocity": [1, 0, 0])");
        const float height = run.only(2).position[1];
        CHECK(height == near(0, 5e-5));
        for (int frame = 1; frame < 12; ++frame) {
            const double time = 2 + frame * 0.013;
            CHECK(position(run.only(time)) == near(Vec(time, height, 0), 1e-4));
            CHECK(run.only(time).position[1] == near(height, 1e-6));
            CHECK(velocity(run.only(time)) == near(Vec(1, 0, 0), 1e-4));
        }
    }
}

BACKEND_TEST("friction follows Coulomb's law", stateful_backends) {
    // The particle stops after a distance of v² / (2·μ·g).
    CHECK(
        position(with_colliders(R"({"type": "plane", "friction": 0.5})", falling + R"("velocity": [4, 0, 0])")
                     .only(2)) == near(Vec(1.6, 0, 0), 2e-3));
    // On a slope of 3 in 4, the particle accelerates at g·(sin θ - μ·cos θ), or static friction holds it.
    const auto slide_distance = [](double friction) {
        return length(position(
            with_colliders(
                fmt::format(R"({{"type": "plane", "normal": [3, 4, 0], "friction": {}}})", friction), falling)
                .only(1)));
    };
    CHECK(slide_distance(0) == near(3, 1e-3));
    CHECK(slide_distance(0.5) == near(1, 1e-3));
    CHECK(slide_distance(0.8) == near(0, 1e-4));
}

BACKEND_TEST("a moving or rotating collider transfers its velocity to particles", stateful_backends) {
    Run moving = with_colliders(
        R"({"type": "box", "size": [0.01, 1, 1], "position": ["100 * time - 1.005", 0, 0], "restitution": 1})",
        R"("speed": 0)");
    CHECK(velocity(moving.only(0.1)) == near(Vec(200, 0, 0), 1e-2));
    CHECK(position(moving.only(0.1)) == near(Vec(18, 0, 0), 1e-2));
    Run rotating = with_colliders(
        R"-({"type": "box", "size": [5, 1, 0.001], "orientation": [0, "degrees(time - 0.1)", 0], "restitution": 1})-",
        R"("position": [2, 0, 0], "speed": 0)");
    CHECK(velocity(rotating.only(0.2)) == near(Vec(0, 0, -4), 0.1));
    Run platform = with_colliders(
        R"({"type": "plane", "position": ["time", "0.5 * time", 0], "restitution": 0, "friction": 1})",
        falling);
    CHECK(velocity(platform.only(1)) == near(Vec(1, 0.5, 0), 1e-3));
    CHECK(platform.only(1).position[1] == near(0.5, 1e-3));
}

BACKEND_TEST("a collider with kill removes a particle at the time of impact", stateful_backends) {
    Run run = with_colliders(R"({"type": "plane", "kill": true})",
                             R"("position": [0, 0.505, 0], "direction": [0, -1, 0])");
    CHECK(position(run.only(0.504)) == near(Vec(0, 0.001, 0), 1e-4));
    CHECK(run.at(0.506).empty());
    CHECK(with_colliders(R"({"type": "sphere", "kill": true})", R"("speed": 0)").at(0).empty());
}

BACKEND_TEST("local-space particles collide in world space, and scene objects can be colliders",
             stateful_backends) {
    Run local = with_colliders(
        R"({"type": "plane", "restitution": 0})",
        falling + R"("space": "local", "position": ["time", 1, 0], "orientation": [0, 0, 90])");
    CHECK(position(local.only(1)) == near(Vec(1, 0, 0), 1e-3));
    Run scene(one_emitter(
        falling + R"("bursts": [{"count": 1}], "lifetime": 9, "position": [0, 3, 0])",
        R"("scene": {"objects": [{"type": "box", "size": [1, 4, 1], "collider": {"restitution": 0}}, {"type": "sphere", "radius": 2.5}]})"));
    CHECK(position(scene.only(1)) == near(Vec(0, 2, 0), 1e-3));
}

} // namespace
} // namespace mote::test
