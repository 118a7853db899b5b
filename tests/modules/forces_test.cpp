#include "support/statistics.hpp"

#include <fmt/core.h>

#include <numbers>

namespace mote::test {
namespace {

using std::numbers::pi;

Run with_forces(const std::string& forces, const std::string& members = "", const std::string& effect = "") {
    return Run(one_emitter(
        fmt::format(R"("bursts": [{{"count": 1}}], "lifetime": "infinite", "speed": 0, "forces": [{}], {})",
                    forces, members),
        effect));
}

BACKEND_TEST("a projectile follows its parabola at and between steps, whatever its mass") {
    Run run = with_forces(R"("gravity")", R"("velocity": [3, 8, 0], "mass": 7)");
    for (const double t : {0.0, 0.004, 0.5, 1.2345, 2.0}) {
        CHECK(position(run.only(t)) == near(Vec(3 * t, 8 * t - 9.81 * t * t / 2, 0), 5e-5));
        CHECK(velocity(run.only(t)) == near(Vec(3, 8 - 9.81 * t, 0), 5e-5));
    }
}

BACKEND_TEST("linear drag and wind follow their closed forms") {
    // v = v∞ + (v₀ - v∞)·e^(-t/τ), with τ = m / k.
    Run linear = with_forces(
        R"("gravity", {"type": "drag", "linear": 1}, {"type": "wind", "velocity": [4, 0, 0], "drag": 3})",
        R"("mass": 2, "velocity": [0, 5, 1])");
    const Vec terminal(3, -9.81 / 2, 0), excess = Vec(0, 5, 1) - terminal;
    for (const double t : {0.25, 0.7071, 5.0}) {
        CHECK(velocity(linear.only(t)) == near(terminal + excess * std::exp(-2 * t), 1e-3));
        CHECK(position(linear.only(t)) == near(terminal * t + excess * (1 - std::exp(-2 * t)) / 2.0, 1e-4));
    }
}

BACKEND_TEST("quadratic drag follows its closed form", stateful_backends) {
    // v = v∞·tanh(g·t / v∞), with v∞ = sqrt(m·g / k).
    Run quadratic = with_forces(R"("gravity", {"type": "drag", "quadratic": 0.5})", R"("mass": 2)");
    const double terminal_speed = std::sqrt(2 * 9.81 / 0.5);
    CHECK(quadratic.only(0.5).velocity[1] ==
          near(-terminal_speed * std::tanh(9.81 * 0.5 / terminal_speed), 2e-3));
    CHECK(quadratic.only(5).velocity[1] == near(-terminal_speed, 1e-4));
}

BACKEND_TEST("strong linear drag neither overshoots nor oscillates") {
    const ParticleState stopped =
        with_forces(R"({"type": "drag", "linear": 1e4})", R"("velocity": [10, 0, 0])").only(0.5);
    CHECK(position(stopped) == near(Vec(1e-3, 0, 0), 1e-8));
    CHECK(velocity(stopped) == near(Vec(0), 1e-8));
}

BACKEND_TEST("strong quadratic drag neither overshoots nor oscillates", stateful_backends) {
    Run sinking = with_forces(R"("gravity", {"type": "drag", "quadratic": 1e6})");
    for (int step = 2; step < 8; ++step)
        CHECK(sinking.only(step / 60.0).velocity[1] == near(-std::sqrt(9.81e-6), 2e-5));
}

BACKEND_TEST("a spring has the period, damping and rest length of Hooke's law", stateful_backends) {
    // ω = sqrt(k / m) = π, about the spawn position.
    Run undamped = with_forces(fmt::format(R"({{"type": "spring", "stiffness": {}}})", 2 * pi * pi),
                               R"("mass": 2, "position": [5, 0, 0], "velocity": [1, 0, 0])");
    for (const double t : {0.5, 1.0, 1.504, 4.0})
        CHECK(undamped.only(t).position[0] == near(5 + std::sin(pi * t) / pi, 1e-3));
    const double omega = std::sqrt(25 - 0.25);
    CHECK(with_forces(R"({"type": "spring", "stiffness": 25, "damping": 1})", R"("velocity": [1, 0, 0])")
              .only(1)
              .position[0] == near(std::exp(-0.5) * std::sin(omega) / omega, 1e-3));
    CHECK(
        position(
            with_forces(
                R"("gravity", {"type": "spring", "anchor": [0, 3, 0], "stiffness": 20, "damping": 8, "rest_length": 2})")
                .only(5)) == near(Vec(0, 1 - 9.81 / 20, 0), 1e-4));
}

BACKEND_TEST("a circular orbit is stable for a minute", stateful_backends) {
    // v² = strength / (m·r), so the period is 2π seconds.
    Run run = with_forces(R"({"type": "attractor", "strength": 16, "softening": 0})",
                          R"("mass": 2, "position": [2, 0, 0], "velocity": [0, 0, 2])");
    for (int second = 6; second <= 60; second += 6)
        CHECK(length(position(run.only(second))) == near(2, 1e-3));
    CHECK(position(run.only(60)) == near(Vec(2 * std::cos(60), 0, 2 * std::sin(60)), 0.02));
}

BACKEND_TEST("attractor, vortex and custom forces follow their documented formulas", stateful_backends) {
    const auto acceleration = [](const char* force) {
        return velocity(
                   with_forces(force, R"("mass": 2, "position": [3, 0, 4])", R"("steps_per_second": 1000)")
                       .only(0.001)) *
               1000.0;
    };
    CHECK(acceleration(R"({"type": "attractor", "strength": -26, "falloff": 1, "softening": 1})") ==
          near(Vec(1.5, 0, 2)));
    CHECK(acceleration(R"({"type": "attractor", "position": [3, 2, 4], "falloff": 1.3, "softening": 0})") ==
          near(Vec(0, std::pow(2, -2.3), 0)));
    CHECK(acceleration(R"({"type": "vortex", "axis": [0, 5, 0], "strength": 10})") ==
          near(Vec(4, 0, -3), 1e-4));
    CHECK(acceleration(
              R"({"type": "vortex", "position": [3, 9, 2], "strength": 10, "falloff": 1, "softening": 0})") ==
          near(Vec(2.5, 0, 0)));
    CHECK(acceleration(R"({"type": "custom", "force": "position.zyx * mass"})") == near(Vec(4, 0, 3)));
}

BACKEND_TEST("steer turns at its rate and keeps the speed, and a speed limit applies from spawn",
             stateful_backends) {
    Run turning =
        with_forces(R"({"type": "steer", "direction": [0, 2, 0], "rate": 45})", R"("velocity": [2, 0, 0])");
    CHECK(velocity(turning.only(1)) == near(Vec(std::sqrt(2), std::sqrt(2), 0), 1e-4));
    CHECK(position(turning.only(2)) == near(Vec(8 / pi, 8 / pi, 0), 1e-3));
    CHECK(velocity(turning.only(3)) == near(Vec(0, 2, 0), 1e-4));
    CHECK(
        velocity(with_forces(R"({"type": "steer", "rate": 180})", R"("velocity": [0, -1, 0])").only(0.5)).y ==
        near(0, 1e-4));

    Run limited = with_forces(R"("gravity", {"type": "speed_limit", "max": 2})", R"("velocity": [0, -9, 0])");
    CHECK(velocity(limited.only(0)) == near(Vec(0, -2, 0)));
    CHECK(position(limited.only(1)) == near(Vec(0, -2, 0), 1e-4));
}

BACKEND_TEST("zero velocity and zero distance produce no NaN", stateful_backends) {
    const ParticleState p =
        with_forces(
            R"-({"type": "attractor", "softening": 0}, {"type": "attractor", "softening": 0, "falloff": 7.3},
        {"type": "vortex", "softening": 0}, {"type": "vortex", "axis": 0}, {"type": "spring", "rest_length": 1}, {"type": "drag", "quadratic": 1},
        "steer", {"type": "steer", "direction": 0}, {"type": "speed_limit", "max": 0}, {"type": "custom", "force": "normalize(velocity)"})-",
            R"("direction": 0)")
            .only(0.1);
    CHECK(position(p) == Vec(0));
    CHECK(velocity(p) == Vec(0));
}

BACKEND_TEST("gravity rotates with the emitter only if its space is local") {
    for (const std::string space : {"world", "local"}) {
        const std::string rotated =
            R"("orientation": [0, 0, 90], "velocity": [0, 1, 0], "space": ")" + space + '"';
        CHECK(position(with_forces(R"("gravity")", rotated).only(1)) == near(Vec(-1, -4.905, 0), 1e-4));
        CHECK(position(with_forces(R"({"type": "gravity", "space": "local"})", rotated).only(1)) ==
              near(Vec(3.905, 0, 0), 1e-4));
    }
}

BACKEND_TEST("a pinned particle ignores forces until it is released, including the effect's forces",
             stateful_backends) {
    Run run = with_forces(R"({"type": "drag", "linear": "time < 1"})",
                          R"("pinned": "time < 1", "velocity": [1, 0, 0])", R"("forces": ["gravity"])");
    CHECK(position(run.only(1)) == near(Vec(1, 0, 0), 1e-4));
    CHECK(position(run.only(2)) == near(Vec(2, -4.905, 0), 1e-4));
}

// Samples the turbulence field at a time, using heavy particles that start at rest.
std::vector<ParticleState> turbulence_at(double time, const std::string& fields, const std::string& shape,
                                         int count) {
    Run run(one_emitter(
        fmt::format(R"("bursts": [{{"time": {}, "count": {}}}], "speed": 0, "mass": 1e3, "shape": {},
                                       "forces": [{{"type": "turbulence", "strength": 3e4, {}}}])",
                    time, count, shape, fields),
        R"("steps_per_second": 10)"));
    return run.at(time + 0.1); // Each velocity now equals the force at strength 3.
}

BACKEND_TEST("turbulence has an RMS equal to its strength, and zero mean", stateful_backends) {
    for (const char* fields : {R"("octaves": 1)", R"("octaves": 3, "frequency": 0.7, "evolution": 10)"}) {
        const auto field = turbulence_at(0, fields, R"({"type": "box", "size": 200})", 20'000);
        CHECK(std::sqrt(mean(field, [](const auto& p) { return dot(velocity(p), velocity(p)); })) ==
              near(3, 0.05));
        for (size_t axis = 0; axis < 3; ++axis) {
            CHECK(mean(field, [&](const auto& p) { return p.velocity[axis]; }) == near(0, 0.05));
            CHECK(mean(field, [&](const auto& p) { return p.velocity[axis] * p.velocity[axis]; }) ==
                  near(3, 0.15));
        }
    }
}

BACKEND_TEST("turbulence is divergence-free", stateful_backends) {
    // Each sample point has three pairs of particles, 1 cm apart, for central differences.
    const std::string point = "vec3(0.173, 0.07, 0.11) * floor(index / 6 + 0.01) + vec3(index % 3 == 0, "
                              "index % 3 == 1, index % 3 == 2) * (index % 6 < 3 ? 0.005 : -0.005)";
    const auto probes =
        turbulence_at(0, "", fmt::format(R"({{"type": "line", "from": "{0}", "to": "{0}"}})", point), 600);
    double divergence = 0, gradient = 0;
    for (size_t first = 0; first < probes.size(); first += 6) {
        double sum = 0;
        for (size_t axis = 0; axis < 3; ++axis) {
            const double slope =
                probes[first + axis].velocity[axis] - probes[first + 3 + axis].velocity[axis];
            sum += slope;
            gradient += std::abs(slope);
        }
        divergence += std::abs(sum);
    }
    CHECK(divergence < 0.005 * gradient);
}

BACKEND_TEST("turbulence evolves into a new field instead of scrolling", stateful_backends) {
    const auto along_x = [](double time, const char* evolution) {
        return turbulence_at(time, evolution,
                             R"({"type": "line", "from": [0, 0.3, 0], "to": [400, 0.3, 130]})", 4000);
    };
    const auto before = along_x(0, R"("evolution": 1)");
    const auto similarity = [&](const std::vector<ParticleState>& after, uint32_t shift) {
        return correlation(
            before, [](const auto& p) { return p.velocity[0]; },
            [&](const auto& p) { return after[(p.id + shift) % 4000].velocity[0]; });
    };
    const auto soon = along_x(0.4, R"("evolution": 1)");
    CHECK(similarity(soon, 0) > 0.7);
    CHECK(similarity(soon, 1) == near(similarity(soon, 3999), 0.05));
    CHECK(similarity(along_x(2, R"("evolution": 1)"), 0) == near(0, 0.12));
    CHECK(similarity(along_x(2, R"("evolution": 0)"), 0) > 0.99);
}

BACKEND_TEST("set_speed follows its curve from spawn, and can reverse when it has a direction",
             stateful_backends) {
    const std::string speed = R"({"type": "set_speed", "speed": {"curve": [[0, 4], [2, -4]], "over": "age"})";
    Run undirected = with_forces(speed + "}", R"("velocity": [3, 4, 0])");
    Run directed = with_forces(speed + R"(, "direction": [0, 0, 9]})");
    for (const double t : {0.0, 0.25, 0.7071}) {
        CHECK(velocity(undirected.only(t)) == near(Vec(0.6, 0.8, 0) * (4 - 4 * t), 1e-3));
        CHECK(position(undirected.only(t)) == near(Vec(0.6, 0.8, 0) * (4 * t - 2 * t * t), 1e-4));
        CHECK(position(directed.only(1 + t)) == near(Vec(0, 0, 2 - 2 * t * t), 1e-4));
    }
}

} // namespace
} // namespace mote::test
