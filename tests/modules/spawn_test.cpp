#include "support/statistics.hpp"

#include <fmt/core.h>

#include <numbers>

namespace mote::test {
namespace {

std::vector<ParticleState> spawn_burst(const std::string& members, double time = 0, int count = 4000,
                                       const std::string& path = "test.json") {
    return Run(one_emitter(fmt::format(R"("bursts": [{{"count": {}}}], {})", count, members)), path).at(time);
}

double azimuth_fraction(const ParticleState& p) {
    return std::atan2(p.position[2], p.position[0]) / (2 * std::numbers::pi) + 0.5;
}
double distance_from_axis(const ParticleState& p) { return std::hypot(p.position[0], p.position[2]); }

BACKEND_TEST("round shapes are sampled uniformly, with no clustering at the centre") {
    const auto ball = spawn_burst(R"("shape": {"type": "sphere", "radius": 2})");
    CHECK(is_uniform(ball, [](const auto& p) { return std::pow(length(position(p)) / 2, 3); }));
    CHECK(is_uniform(ball, [](const auto& p) { return normalize(position(p)).y / 2 + 0.5; }));
    CHECK(is_uniform(ball, azimuth_fraction));
    CHECK(is_uniform(spawn_burst(R"("shape": {"type": "disc", "radius": 2})"),
                     [](const auto& p) { return std::pow(distance_from_axis(p) / 2, 2) + p.position[1]; }));
    CHECK(is_uniform(spawn_burst(R"("shape": {"type": "ring", "radius": 2, "width": 2})"),
                     [](const auto& p) { return (std::pow(distance_from_axis(p), 2) - 1) / 8; }));

    const auto cone = spawn_burst(R"("shape": {"type": "cone", "radius": 1, "height": 4})");
    CHECK(is_uniform(cone, [](const auto& p) { return std::pow(p.position[1] / 4, 3); }));
    CHECK(is_uniform(cone,
                     [](const auto& p) { return std::pow(distance_from_axis(p) * 4 / p.position[1], 2); }));
    CHECK(is_uniform(spawn_burst(R"("shape": {"type": "cone", "surface": true})"),
                     [](const auto& p) { return distance_from_axis(p) * p.position[1]; }));

    for (const char* shell :
         {R"("type": "sphere", "surface": true)", R"("type": "disc", "surface": true)", R"("type": "ring")"})
        for (const ParticleState& p : spawn_burst(
                 fmt::format(R"("shape": {{{}, "radius": 2}}, "direction": "outward", "speed": 2)", shell), 0,
                 50))
            REQUIRE(position(p) == near(velocity(p)));
}

BACKEND_TEST("a box is sampled uniformly by volume, and its surface by area") {
    CHECK(is_uniform(spawn_burst(R"("shape": {"type": "box", "size": [1, 2, 4]})"),
                     [](const auto& p) { return p.position[2] / 4 + 0.5; }));
    const auto faces = spawn_burst(R"("shape": {"type": "box", "size": [1, 2, 4], "surface": true})");
    CHECK(mean(faces, [](const auto& p) { return p.position[0] == 0.5; }) == near(8.0 / 28, 0.025));
    CHECK(mean(faces, [](const auto& p) { return p.position[1] == -1; }) == near(4.0 / 28, 0.02));
    CHECK(mean(faces, [](const auto& p) { return std::abs(p.position[2]) == 2; }) == near(4.0 / 28, 0.02));
}

BACKEND_TEST("a line and a grid place a burst in order, from end to end") {
    for (const ParticleState& p :
         spawn_burst(R"("shape": {"type": "line", "from": [1, 0, 0], "to": [5, 8, 0]})", 0, 5))
        CHECK(position(p) == near(Vec(1 + p.id, 2 * p.id, 0)));
    for (const ParticleState& p :
         spawn_burst(R"("shape": {"type": "grid", "size": [6, 2], "count": [7, 3]})", 0, 25))
        CHECK(position(p) == near(Vec(p.id % 7, 0, p.id / 7 % 3) - Vec(3, 0, 1)));
    CHECK(is_uniform(Run(one_emitter(R"("rate": 2000, "shape": "line")")).at(1),
                     [](const auto& p) { return p.position[0] + 0.5; }));
}

BACKEND_TEST("a mesh is sampled by area, and the outward direction is its normal") {
    const TemporaryFolder folder;
    folder.write("two.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nv 0 3 1\nv 3 0 1\nf 1 2 3\nf 4 5 6\n");
    auto points =
        spawn_burst(R"("shape": {"type": "mesh", "file": "two.obj", "scale": 2}, "direction": "outward")", 0,
                    4000, folder.path("e.json"));
    CHECK(mean(points, [](const auto& p) { return p.position[2] < 1; }) == near(0.1, 0.015));
    for (const ParticleState& p : points)
        REQUIRE(velocity(p) == near(Vec(0, 0, 1 - p.position[2])));
    std::erase_if(points, [](const auto& p) { return p.position[2] < 1; });
    CHECK(is_uniform(points, [](const auto& p) { return std::pow((p.position[0] + p.position[1]) / 6, 2); }));
}

BACKEND_TEST("the spread cone keeps the speed and is uniform in solid angle, for any direction") {
    for (const Vec axis : {Vec(0, 1, 0), Vec(0, -1, 0), Vec(1e-4, -3, 0), Vec(1, 2, -2)}) {
        const auto launched = spawn_burst(
            fmt::format(R"("direction": [{}, {}, {}], "spread": 60, "speed": 3)", axis.x, axis.y, axis.z));
        for (const ParticleState& p : launched)
            REQUIRE(length(velocity(p)) == near(3));
        CHECK(is_uniform(launched,
                         [&](const auto& p) { return 2 * (1 - dot(velocity(p) / 3.0, normalize(axis))); }));
    }
    CHECK(is_uniform(spawn_burst(R"("spread": 180)"), [](const auto& p) { return p.velocity[0] / 2 + 0.5; }));
    CHECK(is_uniform(spawn_burst(R"("direction": "outward")"),
                     [](const auto& p) { return p.velocity[1] / 2 + 0.5; }));
}

BACKEND_TEST("random fields are uniform and uncorrelated") {
    const auto particles = spawn_burst(
        R"-("lifetime": {"min": 1, "max": 2}, "speed": {"min": 0, "max": 1}, "size": {"min": 0, "max": 1},
                                    "offset": {"min": 0, "max": 1}, "color": ["random()", "random()", "fract(random() + random())"])-");
    const std::vector<Measure> fields{
        [](const auto& p) { return p.lifetime - 1; }, [](const auto& p) { return p.velocity[1]; },
        [](const auto& p) { return p.size[0]; },      [](const auto& p) { return p.position[0]; },
        [](const auto& p) { return p.position[1]; },  [](const auto& p) { return p.color[0]; },
        [](const auto& p) { return p.color[1]; },     [](const auto& p) { return p.color[2]; }};
    for (size_t i = 0; i < fields.size(); ++i) {
        CHECK(is_uniform(particles, fields[i]));
        for (size_t j = 0; j < i; ++j)
            CHECK(correlation(particles, fields[i], fields[j]) == near(0, 0.06));
    }
    CHECK(particles[5].size[0] == particles[5].size[1]);
}

TEST_CASE("editing one field keeps the random values of the others, and a new seed changes them") {
    const std::string sized = R"("name": "a", "bursts": [{"count": 1}], "size": {"min": 0, "max": 1})";
    const float size = Run(one_emitter(sized)).only(0).size[0];
    CHECK(Run(one_emitter(R"("speed": {"min": 0, "max": 1}, )" + sized)).only(0.5).size[0] == size);
    CHECK(Run(R"({"emitters": [{"rate": 5}, {)" + sized + "}]}").only(0, 1).size[0] == size);
    CHECK(Run(one_emitter(sized, R"("seed": 1)")).only(0).size[0] != size);
}

BACKEND_TEST("hex colours are sRGB, a colour range is a line segment, and choose follows its weights") {
    const ParticleState hex = spawn_burst(R"("color": "#FF800080")", 0, 1).front();
    CHECK(Vec(hex.color[0], hex.color[1], hex.color[3]) == near(Vec(1, 0.2158605, 128 / 255.0)));
    for (const ParticleState& p : spawn_burst(R"("color": {"min": "#f00", "max": [0, 4, 0]})", 0, 50))
        REQUIRE(p.color[0] + p.color[1] / 4 == near(1));
    const auto chosen =
        spawn_burst(R"("size": {"choose": [1, 7, {"min": 2, "max": 3}], "weights": [1, 0, 3]})");
    CHECK(mean(chosen, [](const auto& p) { return p.size[0] == 1; }) == near(0.25, 0.025));
    CHECK(mean(chosen, [](const auto& p) { return p.size[0]; }) == near(0.25 + 0.75 * 2.5, 0.05));
}

BACKEND_TEST("a curve follows each particle's own lifetime, from its very first frame") {
    Run run(one_emitter(
        R"("rate": 300, "lifetime": {"min": 0.2, "max": 2}, "size": {"curve": [[0.25, 1], [0.5, 3], [0.75, 0]]},
                           "color": {"curve": [[0, "#f00"], [1, "#00f"]]})"));
    for (const double time : {0.004, 1.0, 1.507}) {
        for (const ParticleState& p : run.at(time)) {
            const double life = p.age / p.lifetime;
            REQUIRE(p.size[0] ==
                    near(life < 0.5 ? std::max(8 * life - 1, 1.0) : std::max(9 - 12 * life, 0.0), 1e-4));
            REQUIRE(Vec(p.color[0], p.color[1], p.color[2]) == near(Vec(1 - life, 0, life)));
        }
    }
}

BACKEND_TEST("a curve supports step and smooth interpolation, discontinuities and any input expression") {
    const auto particles = spawn_burst(
        R"("offset": [{"curve": [[0, 1], [2, 5], [4, 9]], "over": "index", "interpolation": "step"},
                                               {"curve": [[0, 0], [4, 32]], "over": "index", "interpolation": "smooth"},
                                               {"curve": [[0, 0], [2, 2], [2, 10], [4, 12]], "over": "index"}])",
        0, 6);
    const std::array<Vec, 6> expected{
        {{1, 0, 0}, {1, 5, 1}, {5, 16, 10}, {5, 27, 11}, {9, 32, 12}, {9, 32, 12}}};
    for (const ParticleState& p : particles)
        CHECK(position(p) == near(expected.at(p.id)));
}

BACKEND_TEST("a ring is perpendicular to its normal, and a point shape follows its position value") {
    const auto ring = spawn_burst(R"("shape": {"type": "ring", "normal": [0, 0, 3]})");
    CHECK(is_uniform(ring, [](const auto& p) {
        return std::atan2(p.position[1], p.position[0]) / (2 * std::numbers::pi) + 0.5;
    }));
    CHECK(mean(ring, [](const auto& p) { return std::abs(p.position[2]); }) == near(0));
    const auto corner = spawn_burst(R"("shape": {"type": "point", "position":
        {"curve": [[0, [0, 0, 0]], [1, [1, 0, 0]], [4, [1, 3, 0]]], "over": {"min": 0, "max": 4}}})");
    CHECK(is_uniform(corner, [](const auto& p) { return (p.position[0] + p.position[1]) / 4; }));
}

BACKEND_TEST(
    "random() with the same keys gives the same number in every field, and other keys are independent") {
    const auto particles =
        spawn_burst(R"x("direction": "polar(random(0, 90, id))", "size": "random(0, 1, id)",
        "color": ["random(0, 1, id, 1)", "random(0, 1, floor(id / 2))", 0])x");
    const Measure size = [](const auto&p) { return p.size[0]; },
                  other = [](const auto&p) { return p.color[0]; };
    CHECK(is_uniform(particles, size));
    CHECK(is_uniform(particles, other));
    CHECK(std::abs(correlation(particles, size, other)) < 0.06);
    for (const ParticleState& p : std::span(particles).first(20)) {
        const double angle = p.size[0] * std::numbers::pi / 2;
        CHECK(velocity(p) == near(Vec(std::cos(angle), std::sin(angle), 0)));
        CHECK(p.color[1] == particles[p.id ^ 1U].color[1]);
    }
}

BACKEND_TEST("a colour can be specified and interpolated in sRGB") {
    // By IEC 61966-2-1, the sRGB values 0.02, 0.25 and 0.75 are 0.001548, 0.050876 and 0.522522 in linear
    // light.
    for (const char* color :
         {R"x("srgb(vec4(0.02, 0.25, 0.75, 0.75))")x",
          R"({"curve": [[0, [0.001548, 0, 1, 1]], [1, [0.001548, 1, 0, 0]]], "interpolation": "srgb"})"}) {
        const auto [r, g, b, a] = spawn_burst(std::string(R"("color": )") + color, 0.25, 1).at(0).color;
        CHECK(Vec(r, g, b) == near(Vec(0.001548, 0.050876, 0.522522)));
        CHECK(a == near(0.75));
    }
}

} // namespace
} // namespace mote::test
