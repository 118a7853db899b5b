#include "support/statistics.hpp"

#include <fmt/core.h>

#include <numbers>

namespace mote::test {
namespace {

// Returns an effect with one burst. The size equals the mass, so that tests can read the mass.
std::string interacting_burst(int count, const std::string& force, const std::string& members,
                              const std::string& effect = "") {
    return one_emitter(fmt::format(R"("bursts": [{{"count": {}}}], "size": "mass", "forces": [{}], {})",
                                   count, force, members),
                       effect);
}

Vec momentum(const std::vector<ParticleState>& particles) {
    Vec sum(0);
    for (const ParticleState& p : particles)
        sum += velocity(p) * double{p.size[0]};
    return sum;
}

SLOW_BACKEND_TEST("two orbiting bodies have the period of Kepler's third law", cpu_and_compute) {
    // Masses 3 and 1, two metres apart: ω² = G·M / a³ = 1.
    Run run(interacting_burst(
        2, R"({"type": "gravitation", "strength": 2, "softening": 0})",
        R"("shape": {"type": "line", "from": [-0.5, 0, 0], "to": [1.5, 0, 0]}, "mass": "index == 0 ? 3 : 1",
                     "speed": 0, "velocity": [0, 0, "position.x"], "lifetime": "infinite")"));
    for (const double t : {std::numbers::pi, 4 * std::numbers::pi, 25.0})
        CHECK(position(run.at(t).at(1)) == near(1.5 * Vec(std::cos(t), 0, std::sin(t)), 0.005));
}

void check_conserves_momentum(const std::string& force) {
    INFO(force);
    Run run(
        interacting_burst(100, force, R"("shape": "grid", "spread": 180, "mass": {"min": 0.5, "max": 2})"));
    const auto before = run.at(0), after = run.at(0.5);
    CHECK(momentum(after) == near(momentum(before), 1e-3));
    CHECK(mean(after, [&](const auto& p) { return distance(velocity(p), velocity(before[p.id])); }) > 0.1);
}

BACKEND_TEST("gravitation and repulsion conserve momentum", cpu_and_compute) {
    check_conserves_momentum(R"({"type": "gravitation", "strength": 0.01, "softening": 0.1})");
    check_conserves_momentum(R"({"type": "repulsion", "strength": 0.02, "softening": 0.1, "radius": 0.5})");
}

BACKEND_TEST("links conserve momentum", stateful_backends) {
    check_conserves_momentum(
        R"({"type": "links", "stiffness": {"min": 20, "max": 60}, "damping": 0.3, "shear": 20, "bend": 5})");
}

// Compares the forces of one step, on particles at rest, with a sum over all pairs in double precision.
void check_against_brute_force(int count, const std::string& placement, std::optional<double> radius) {
    Run run(interacting_burst(count,
                              fmt::format(R"({{"type": "repulsion", "softening": 0.05, {}}})",
                                          radius ? fmt::format(R"("radius": {})", *radius) : ""),
                              placement + R"(, "speed": 0, "lifetime": 9)", R"("steps_per_second": 1)"));
    const auto before = run.at(0), after = run.at(1);
    REQUIRE(after.size() == count);
    double total = 0;
    for (const ParticleState& p : before) {
        Vec force(0);
        double magnitudes = 0, borderline = 0;
        for (const ParticleState& other : before) {
            const Vec d = position(other) - position(p), term = -d / std::pow(dot(d, d) + 0.0025, 1.5);
            borderline += radius && std::abs(length(d) / *radius - 1) < 1e-6 ? length(term) : 0;
            if (!radius || length(d) <= *radius) {
                force += term;
                magnitudes += length(term);
            }
        }
        REQUIRE(velocity(after[p.id]) == near(force, 1e-5 * magnitudes + borderline));
        total += magnitudes;
    }
    CHECK((count == 1 || total > count));
}

BACKEND_TEST("the all-pairs sum matches brute force, for counts around the block size", cpu_and_compute) {
    for (const int count : {1, 2, 17, 256, 513})
        check_against_brute_force(count, R"("shape": {"type": "sphere", "radius": 0.3})", {});
}

SLOW_BACKEND_TEST(
    "the neighbour grid matches brute force in a cloud, far from the origin, on a line and in one dense cell",
    cpu_and_compute) {
    check_against_brute_force(900, R"("shape": {"type": "box", "size": 4})", 0.6);
    check_against_brute_force(700, R"("shape": {"type": "box", "size": 3}, "position": [-1e6, 3e5, 7e4])",
                              0.7);
    check_against_brute_force(600, R"("shape": {"type": "line", "from": [-300, 0, 0], "to": [300, 0, 0]})",
                              1.5);
    check_against_brute_force(700, R"("shape": {"type": "box", "size": 0.2}, "position": 2)", 5);
}

BACKEND_TEST("cohesion and alignment converge on the mean position and velocity, with or without a radius",
             cpu_and_compute) {
    for (const std::string radius : {"", R"("radius": 50)"}) {
        const std::string cloud = R"("shape": "sphere", "position": [5, 0, 0], "lifetime": 9, )";
        // Each particle is pulled to the mean of the other nine, so it oscillates about the centre with ω² =
        // k·10/9.
        Run gathering(interacting_burst(10, R"({"type": "flock", "cohesion": 0.9, )" + radius + "}",
                                        cloud + R"("speed": 0)"));
        const auto start = gathering.at(0), gathered = gathering.at(std::numbers::pi / 2);
        for (const ParticleState& p : gathered)
            CHECK(p.position[0] == near(mean(start, [](const auto& q) { return q.position[0]; }), 1e-3));

        Run aligning(interacting_burst(10, R"({"type": "flock", "alignment": 20, )" + radius + "}",
                                       cloud + R"("spread": 90)"));
        const Vec common = momentum(aligning.at(0)) / 10.0;
        CHECK(velocity(aligning.at(1).at(3)) == near(common, 1e-4));

        const std::string all =
            R"({"type": "flock", "cohesion": 1e-3, "alignment": 1e-3, "separation": 4, )" + radius + "}";
        CHECK(
            Run(interacting_burst(2, all, R"("shape": "line", "speed": 0)")).at(1 / 60.0).at(1).velocity[0] ==
            near(4 / 60.0, 1e-4));
        CHECK(velocity(Run(interacting_burst(1, all, R"("speed": 1)")).only(0.5)) == near(Vec(0, 1, 0)));
    }
}

const std::string hanging =
    R"("shape": {"type": "line", "from": 0, "to": [0, -1, 0]}, "speed": 0, "pinned": "index == 0", )";

SLOW_BACKEND_TEST("a hanging chain stretches by Hooke's law when a parameter sets its stiffness",
                  stateful_backends) {
    Run run(interacting_burst(
        6, R"("gravity", {"type": "drag", "linear": 1}, {"type": "links", "stiffness": "k", "damping": 0.2})",
        hanging + R"("mass": 0.1, "lifetime": "infinite")", R"("parameters": {"k": {"default": 100}})"));
    double time = 0;
    for (const double k : {100, 3000}) {
        run.set(0, k);
        const auto chain = run.at(time += 2.5);
        CHECK(position(chain[0]) == Vec(0));
        for (size_t link = 0; link < 5; ++link)
            CHECK(chain[link].position[1] - chain[link + 1].position[1] ==
                  near(0.2 + static_cast<double>(5 - link) * 0.981 / k, 2e-5));
    }
}

SLOW_BACKEND_TEST("a link breaks when either particle dies, and separate bursts are not linked",
                  stateful_backends) {
    Run run(one_emitter(
        hanging +
        R"("bursts": [{"count": 5, "repeat": 2, "interval": 0.01}], "lifetime": "index == 2 ? 0.1 : 9",
                                     "forces": ["gravity", {"type": "links", "stiffness": 2000, "damping": 20}])"));
    const auto pieces = run.at(1);
    REQUIRE(pieces.size() == 8);
    for (const size_t first : {0, 4}) {
        CHECK(pieces[first + 1].position[1] == near(-0.25 - 9.81 / 2000, 1e-4));
        CHECK(pieces[first + 2].position[1] < -4);
        CHECK(pieces[first + 2].position[1] - pieces[first + 3].position[1] == near(0.25, 1e-3));
    }
}

SLOW_BACKEND_TEST("a grid has structural, shear and bend links, and none wraps around its edge",
                  stateful_backends) {
    // Particle 3 moves 1 mm along X. After one step, each other particle's velocity shows the stiffness of
    // its link to that particle.
    Run run(interacting_burst(
        12, R"({"type": "links", "stiffness": 1, "shear": 4, "bend": 3})",
        R"("shape": {"type": "grid", "count": [3, 4], "size": [2, 3]}, "speed": 0, "velocity": ["index == 3 ? 0.12 : 0", 0, 0])"));
    const auto sheet = run.at(1 / 60.0);
    const std::array<double, 12> stiffness_along_x{0, 2, 0, 0, 1, 3, 0, 2, 0, 0, 0, 0};
    for (const ParticleState& p : sheet)
        if (p.id != 3)
            CHECK(p.velocity[0] * 60 * 1000 == near(stiffness_along_x[p.id], 0.01));
}

SLOW_BACKEND_TEST("a stiff, light cloth does not explode", stateful_backends) {
    Run run(interacting_burst(
        36, R"("gravity", {"type": "links", "stiffness": 300, "shear": 200, "bend": 100, "damping": 0.01})",
        R"("shape": {"type": "grid", "count": [6, 6]}, "speed": 0, "mass": 0.002, "pinned": "index < 6", "lifetime": 9)"));
    const auto cloth = run.at(0.6);
    for (size_t i = 0; i < 30; ++i)
        CHECK(distance(position(cloth[i]), position(cloth[i + 6])) == near(0.2, 0.005));
    CHECK(cloth.back().position[1] < -0.5);
}

TEST_CASE("invalid links and pair forces are errors with a location") {
    CHECK(codes_of(interacting_burst(9, R"("links")", R"("shape": "sphere")")) == "needs_neighbours");
    CHECK(codes_of(interacting_burst(9, R"({"type": "links", "stiffness": 1e9})",
                                     R"("shape": "line", "mass": 1e-3)")) == "too_stiff");
    CHECK(codes_of(interacting_burst(9, R"({"type": "links", "stiffness": "position.y"})",
                                     R"("shape": "line")")) == "too_stiff");
    CHECK(codes_of(interacting_burst(9, R"({"type": "repulsion", "radius": {"min": 1, "max": 2}})", "")) ==
          "not_shared");
    CHECK(
        compile_text(interacting_burst(9, R"("gravity", "links")", ""), "e.json").diagnostics.at(0).pointer ==
        "/emitters/0/forces/1");
}

} // namespace
} // namespace mote::test
