#include "support/harness.hpp"

#include <fmt/core.h>

#include <cmath>
#include <random>

namespace mote::test {
namespace {

Run immortal(const std::string& colliders, const std::string& members, int count = 1,
             const std::string& effect = "", const std::string& path = "test.json") {
    return Run(
        one_emitter(
            fmt::format(R"("bursts": [{{"count": {}}}], "lifetime": "infinite", "colliders": [{}], {})",
                        count, colliders, members),
            effect),
        path);
}

const std::string dropped = R"("forces": [{"type": "gravity", "acceleration": [0, -10, 0]}], "speed": 0, )";
const std::string mesh_floor = R"("type": "mesh", "file": "builtin:plane", "scale": 20)";

SLOW_BACKEND_TEST("a particle bounces off either side of a mesh as off a plane", stateful_backends) {
    for (const double side : {1.0, -1.0}) {
        Run run = immortal(
            "{" + mesh_floor + "}",
            fmt::format(
                R"("forces": [{{"type": "gravity", "acceleration": [0, {}, 0]}}], "speed": 0, "position": [0, {}, 0], "velocity": [2, 0, 0])",
                -10 * side, 1.3 * side));
        const double impact_time = std::sqrt(0.26), rebound = 0.5 * 10 * impact_time, t = 0.75 - impact_time;
        CHECK(position(run.only(0.75)) == near(Vec(1.5, side * (rebound * t - 5 * t * t), 0), 3e-4));
        CHECK(velocity(run.only(0.75)) == near(Vec(2, side * (rebound - 10 * t), 0), 1e-3));
        // It comes to rest, slides across the diagonal, and falls off the edge at x = 10.
        CHECK(position(run.only(4.9)) == near(Vec(9.8, 0, 0), 2e-3));
        CHECK(run.only(5.5).position[1] * side == near(-1.25, 0.1));
    }
}

BACKEND_TEST("nothing slips through the seams of a closed mesh, at any speed", stateful_backends) {
    // A third of the particles aim at a corner, and a third at an edge or a face's diagonal.
    const std::string spray =
        R"-("spread": "index % 3 == 0 ? 180 : 0", "direction": [1, 1, "index % 3 == 1 ? 1 : random(-1, 1)"],
        "speed": "pow(10, index / 100 - 0.5)", "forces": ["gravity"])-";
    Run run = immortal(R"-({"type": "mesh", "file": "builtin:box", "scale": 2, "restitution": "index % 2"})-",
                       spray, 384);
    for (const double time : {0.05, 0.3333, 1.009, 3.0}) {
        const std::vector<ParticleState> particles = run.at(time);
        REQUIRE(particles.size() == 384);
        for (const ParticleState& p : particles)
            REQUIRE(std::max({std::abs(p.position[0]), std::abs(p.position[1]), std::abs(p.position[2])}) <
                    1);
    }
}

SLOW_BACKEND_TEST("a spinning, moving mesh keeps its particles inside", stateful_backends) {
    Run run = immortal(
        R"-({"type": "mesh", "file": "builtin:sphere", "scale": 2, "position": ["sin(3 * time)", 0, 0], "orientation": [0, 20, "90 * time"], "friction": 0.3})-",
        R"("spread": 180, "speed": 6, "forces": ["gravity"])", 200);
    for (const double time : {0.5, 2.0, 4.0})
        for (const ParticleState& p : run.at(time))
            REQUIRE(distance(position(p), Vec(std::sin(3 * time), 0, 0)) < 1);
}

// Returns the fraction of a segment before a triangle, or 2: Möller and Trumbore 1997.
double ray_fraction(Vec from, Vec path, const std::array<Vec, 3>& corners) {
    const Vec ab = corners[1] - corners[0], ac = corners[2] - corners[0], p = cross(path, ac),
              q = cross(from - corners[0], ab);
    const Vec solved = Vec(dot(from - corners[0], p), dot(path, q), dot(ac, q)) / dot(ab, p);
    return solved.x >= 0 && solved.y >= 0 && solved.x + solved.y <= 1 && solved.z >= 0 ? solved.z : 2;
}

SLOW_BACKEND_TEST("the first hit among random triangles is the one that testing each of them finds",
                  stateful_backends) {
    std::mt19937 random(5);
    const auto vector = [&](double size) {
        const auto next = [&] {
            return std::round((static_cast<double>(random() % 2001) / 1000 - 1) * size * 64) / 64;
        };
        return Vec{next(), next(), next()};
    };
    std::vector<std::array<Vec, 3>> triangles;
    std::string obj;
    while (triangles.size() < 600) {
        const Vec centre = vector(6);
        const double size = triangles.size() % 20 == 0 ? 3 : 0.7;
        for (const Vec& corner : triangles.emplace_back(
                 std::array{centre + vector(size), centre + vector(size), centre + vector(size)}))
            obj += fmt::format("v {} {} {}\n", corner.x, corner.y, corner.z);
        obj += "f -3 -2 -1\n";
    }
    const TemporaryFolder folder;
    folder.write("soup.obj", obj);
    Run run = immortal(R"({"type": "mesh", "file": "soup.obj", "restitution": 0, "friction": 1e6})",
                       R"("shape": {"type": "box", "size": 8}, "spread": 180, "speed": 100)", 300, "",
                       folder.path("e.json"));
    const std::vector<ParticleState> before = run.at(0), after = run.at(0.1);
    size_t hits = 0;
    for (size_t i = 0; i < before.size(); ++i) {
        double fraction = 1;
        for (const auto& corners : triangles)
            fraction =
                std::min(fraction, ray_fraction(position(before[i]), velocity(before[i]) * 0.1, corners));
        hits += fraction < 1 ? 1 : 0;
        CHECK(position(after[i]) == near(position(before[i]) + velocity(before[i]) * (0.1 * fraction), 5e-3));
    }
    CHECK(hits > 100);
}

SLOW_BACKEND_TEST("a particle rests one radius from every kind of collider", stateful_backends) {
    for (const std::string& shape :
         {std::string(R"("type": "plane")"), std::string(R"("type": "sphere", "position": [0, -1, 0])"),
          std::string(R"("type": "box", "position": [0, -0.5, 0])"),
          std::string(R"("type": "box", "size": 6, "inside": true, "position": [0, 3, 0])"), mesh_floor}) {
        INFO(shape);
        const std::vector<ParticleState> particles =
            immortal("{" + shape + R"(, "restitution": 0, "particle_radius": "0.25 * index"})",
                     dropped + R"("position": [0, 1, 0])", 3)
                .at(1);
        for (size_t i = 0; i < 3; ++i)
            CHECK(position(particles.at(i)) == near(Vec(0, 0.25 * static_cast<double>(i), 0), 2e-4));
    }
}

SLOW_BACKEND_TEST("a particle with a radius glances off a mesh's edge", stateful_backends) {
    // Its centre passes 0.3 m outside the edge, so the normal at the contact is (0.6, 0.8, 0).
    Run run = immortal(
        R"({"type": "mesh", "file": "builtin:plane", "scale": 2, "restitution": 1, "particle_radius": 0.5})",
        R"("position": [1.3, 1.4, 0.2], "direction": [0, -1, 0], "speed": 2)");
    CHECK(velocity(run.only(1)) == near(Vec(1.92, 0.56, 0), 2e-3));
    CHECK(position(run.only(1)) == near(Vec(1.3 + 0.96, 0.4 + 0.28, 0.2), 2e-3));
}

SLOW_BACKEND_TEST("a scene's mesh can be a collider, and the scene's objects stand in for the host",
                  stateful_backends) {
    const auto scene = [](const char* collider) {
        return fmt::format(
            R"("scene": {{"objects": [{{"type": "mesh", "file": "builtin:box", "scale": [1, 2, 1], "position": [0, 1, 0]{}}}, "plane"]}})",
            collider);
    };
    const std::string pair = dropped + R"("shape": {"type": "line", "from": [0, 3, 0], "to": [3, 3, 0]})";
    const std::vector<ParticleState> on_mesh =
        immortal("", pair, 2, scene(R"(, "collider": {"restitution": 0, "particle_radius": 0.1})")).at(2);
    CHECK(on_mesh.at(0).position[1] == near(2.1, 2e-4));
    CHECK(on_mesh.at(1).position[1] == near(-17, 1e-3));
    const std::vector<ParticleState> on_host =
        immortal(R"({"type": "host", "restitution": 0})", pair, 2, scene("")).at(2);
    CHECK(on_host.at(0).position[1] == near(2, 2e-4));
    CHECK(on_host.at(1).position[1] == near(0, 2e-4));
}

TEST_CASE("a mesh collider's errors name the field") {
    const auto codes = [](const std::string& collider) {
        return codes_of(one_emitter(R"("rate": 1, "colliders": [)" + collider + "]"));
    };
    CHECK(codes(R"({"type": "mesh"})") == "missing_key");
    CHECK(codes(R"({"type": "mesh", "file": "builtin:box", "scale": [1, 0, 1]})") == "out_of_range");
    CHECK(codes(R"({"type": "mesh", "file": "absent.obj"})") == "missing_asset");
    CHECK(codes(R"({"type": "host", "particle_radius": -1})") == "out_of_range");
    CHECK(codes(R"({"type": "host", "position": [0, 1, 0]})") == "unknown_key");
    CHECK(codes(R"("host", "depth")") == "");
    CHECK(codes_of(one_emitter(R"("rate": 1, "backend": "cpu", "colliders": ["depth"])")) ==
          "unsupported_backend");
}

} // namespace
} // namespace mote::test
