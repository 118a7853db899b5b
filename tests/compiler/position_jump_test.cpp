#include "support/harness.hpp"

#include <fmt/core.h>

namespace mote::test {
namespace {

constexpr const char* jumping_curve =
    R"({"curve": [[0, [0, 0, 0]], [0.505, [0, 0, 0]], [0.505, [10, 0, 0]]]})";

// Returns the particles after one second of 100 particles per metre.
std::vector<ParticleState> spawned_along(const std::string& position) {
    return Run(one_emitter(
                   R"("speed": 0, "lifetime": 5, "rate_over_distance": 100, "inherit_velocity": 1, "position": )" +
                   position))
        .at(1);
}

BACKEND_TEST("a jump in position is not distance travelled") {
    for (const char* position :
         {jumping_curve, R"({"curve": [[0, [0, 0, 0]], [0.5, [0, 7, 0]]], "interpolation": "step"})",
          R"(["time < 0.5 ? 0 : 10", 0, 0])", R"(["time <= 0.5 ? 0 : 10", 0, 0])",
          R"-("normalize(vec3(time - 0.507, 0, 0))")-", R"-([0, "(time - 0.507) / abs(time - 0.507)", 0])-",
          R"-([0, 0, "floor(time * 200)"])-", R"-(["random(0, 9, floor(time * 7))", 0, 0])-"}) {
        CAPTURE(position);
        CHECK(spawned_along(position).empty());
    }
}

BACKEND_TEST("the movement around a jump is distance travelled, and only that is inherited") {
    // Each moves at 2.005 m/s along X.
    for (const char* position :
         {R"-(["2.005 * time + (time < 0.31 ? 0 : 50)", 0, 0])-",
          R"-(["2.005 * time", "0.01 * floor(time * 30)", 0])-", R"-(["mod(2.005 * time, 0.3)", 0, 0])-",
          R"({"curve": [[0, [0, 0, 0]], [0.41, [0.82205, 0, 0]], [2, [4.01, 0, 0]]]})"}) {
        CAPTURE(position);
        const auto particles = spawned_along(position);
        CHECK(particles.size() == 200);
        for (const ParticleState& particle : particles)
            REQUIRE(velocity(particle) == near(Vec(2.005, 0, 0), 1e-4));
    }
}

BACKEND_TEST("a jump of a placed effect is not distance travelled") {
    const TemporaryFolder folder;
    folder.write("trail.json", one_emitter(R"("rate_over_distance": 100, "position": [1, 0, 0])"));
    for (const char* key : {"position", "orientation"}) {
        const std::string effect = fmt::format(
            R"({{"effects": [{{"file": "trail.json", "{}": [0, "time < 0.3 ? 0 : 90", 0]}}]}})", key);
        CHECK(Run(effect, folder.path("top.json")).at(0.9).empty());
    }
}

TEST_CASE("the children of a local-space particle do not inherit its emitter's jump") {
    Run run(fmt::format(R"({{"emitters": [
        {{"bursts": [{{"count": 1}}], "speed": 0, "lifetime": 2, "space": "local", "position": {},
          "events": [{{"on": "interval", "interval": 0.002, "emitter": "1", "inherit_velocity": 1}}]}},
        {{"speed": 0, "lifetime": 2}}]}})",
                        jumping_curve));
    const auto children = run.at(0.6, 1);
    CHECK(children.size() == 300);
    for (const ParticleState& child : children)
        REQUIRE(velocity(child) == near(Vec(0, 0, 0)));
}

} // namespace
} // namespace mote::test
