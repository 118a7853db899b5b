#include "support/harness.hpp"
#include "support/random_effects.hpp"

#include <cmath>

namespace mote::test {
namespace {

std::vector<float> numbers_of(const ParticleState& p) {
    return {p.position[0], p.position[1], p.position[2], p.velocity[0], p.velocity[1], p.velocity[2],
            p.age,         p.size[0],     p.color[0],    p.color[1],    p.color[2],    p.color[3]};
}

TEST_CASE("random valid effects compile and stay finite") {
    for (uint32_t seed = 0; seed < 60; ++seed) {
        const std::string effect = random_effect(seed);
        INFO("seed ", seed, ": ", effect);
        Run run(effect);
        size_t seen = 0, broken = 0;
        for (const double time : {0.0, 0.31, 1.07})
            for (const size_t emitter : {0, 1})
                for (const ParticleState& particle : run.at(time, emitter)) {
                    ++seen;
                    broken += static_cast<size_t>(std::ranges::count_if(
                        numbers_of(particle), [](float x) { return !std::isfinite(x); }));
                }
        CHECK(seen > 0);
        CHECK(broken == 0);
    }
}

BACKEND_TEST("random valid effects agree between back ends") {
    // The first to run is the yardstick of the others.
    static std::map<std::pair<uint32_t, size_t>, std::vector<ParticleState>> first_results;
    for (uint32_t seed = 100; seed < 108; ++seed) {
        const std::string effect = random_effect(seed);
        INFO("seed ", seed, ": ", effect);
        Run run(effect);
        for (const size_t emitter : {0, 1}) {
            const std::vector<ParticleState> actual = run.at(0.71, emitter);
            const std::vector<ParticleState>& expected =
                first_results.try_emplace({seed, emitter}, actual).first->second;
            REQUIRE(actual.size() == expected.size());
            for (size_t i = 0; i < actual.size(); ++i) {
                REQUIRE(actual[i].id == expected[i].id);
                const std::vector<float> ours = numbers_of(actual[i]), theirs = numbers_of(expected[i]);
                for (size_t part = 0; part < ours.size(); ++part)
                    REQUIRE(ours[part] == near(theirs[part], 1e-3));
            }
        }
    }
}

} // namespace
} // namespace mote::test
