#include "support/harness.hpp"
#include "support/random_effects.hpp"

#include <cmath>

namespace mote::test {
namespace {

std::vector<float> components_of(const ParticleState& p) {
    return {p.position[0], p.position[1], p.position[2], p.velocity[0], p.velocity[1], p.velocity[2],
            p.age,         p.size[0],     p.color[0],    p.color[1],    p.color[2],    p.color[3]};
}

TEST_CASE("random valid effects compile and stay finite") {
    for (uint32_t seed = 0; seed < 60; ++seed) {
        const std::string effect = random_effect(seed);
        INFO("seed ", seed, ": ", effect);
        Run run(effect);
        size_t seen = 0, non_finite = 0;
        for (const double time : {0.0, 0.31, 1.07})
            for (const size_t emitter : {0, 1})
                for (const ParticleState& particle : run.at(time, emitter)) {
                    ++seen;
                    non_finite += static_cast<size_t>(std::ranges::count_if(
                        components_of(particle), [](float x) { return !std::isfinite(x); }));
                }
        CHECK(seen > 0);
        CHECK(non_finite == 0);
    }
}

// The particles of both emitters of a random effect, at a time between two steps.
using Sample = std::array<std::vector<ParticleState>, 2>;

Sample sample_of(const std::string& effect, const SimulatorFactory& factory) {
    Run run(effect, "test.json", factory);
    return {run.at(0.71, 0), run.at(0.71, 1)};
}

void check_samples_agree(const Sample& expected, const Sample& actual) {
    REQUIRE(expected[0].size() + expected[1].size() > 0);
    for (const size_t emitter : {0, 1}) {
        REQUIRE(actual[emitter].size() == expected[emitter].size());
        for (size_t i = 0; i < actual[emitter].size(); ++i) {
            REQUIRE(actual[emitter][i].id == expected[emitter][i].id);
            const std::vector<float> found = components_of(actual[emitter][i]),
                                     wanted = components_of(expected[emitter][i]);
            for (size_t part = 0; part < found.size(); ++part)
                REQUIRE(found[part] == near(wanted[part], 1e-3));
        }
    }
}

TEST_CASE("random valid effects agree between instruction sets") {
    for (uint32_t seed = 100; seed < 108; ++seed) {
        const std::string effect = random_effect(seed);
        INFO("seed ", seed, ": ", effect);
        std::optional<Sample> best;
        for_each_instruction_set([&] {
            if (best)
                check_samples_agree(*best, sample_of(effect, cpu_factory()));
            else
                best = sample_of(effect, cpu_factory());
        });
    }
}

SLOW_BACKEND_TEST("random valid effects agree between the GPU and the CPU", gpu_backends) {
    const EffectFeatures features = current_backend() == Backend::stateless  ? EffectFeatures::closed_form
                                    : current_backend() == Backend::pingpong ? EffectFeatures::no_pair_forces
                                                                             : EffectFeatures::all;
    for (uint32_t seed = 100; seed < 108; ++seed) {
        const std::string effect = random_effect(seed, features);
        INFO("seed ", seed, ": ", effect);
        check_samples_agree(sample_of(effect, cpu_factory()), sample_of(effect, event_target_factory()));
    }
}

} // namespace
} // namespace mote::test
