#include "api/support.hpp"

#include <future>

namespace {

// Returns a checksum of everything that a world draws in five frames.
double fingerprint(const mote::Effect& effect, int threads) {
    mote::World world({.threads = threads});
    for (uint32_t i = 0; i < 40; ++i) {
        mote::Instance instance = world.add(effect, {{static_cast<float>(i), 0, 0}});
        instance.set_seed(i);
        instance.burst("e", i == 0 ? 9000 : i); // The first is large enough to be split across threads.
    }
    double sum = 0;
    for (int frame = 0; frame < 5; ++frame) {
        world.update(0.03);
        for (const mote_particle& p : drawn_by(world))
            sum = sum * 0.5 + p.position[0] + p.position[1];
    }
    return sum;
}

// tools/test.sh --threads runs this under ThreadSanitizer.
TEST_CASE("worlds run at the same time on one effect, while others are loaded, with any number of threads") {
    const std::string members =
        R"("rate": 50, "spread": 90, "lifetime": {"min": 0, "max": 0.3}, "forces": ["gravity"],
        "render": {"texture": "builtin:flame"}, "events": [{"on": "death", "emitter": "child"}]}, {"name": "child")";
    const mote::Effect shared = effect_of(members);
    std::vector<std::future<double>> results;
    for (const int threads : {1, 1, 2, 0}) {
        results.push_back(std::async(std::launch::async, fingerprint, shared, threads));
        results.push_back(std::async(std::launch::async, [&] {
            return fingerprint(mote::Effect::parse(R"({"emitters": [{"name": "e", )" + members + "}]}"), 1);
        }));
    }
    const double expected = fingerprint(shared, 1);
    CHECK(expected != 0);
    for (std::future<double>& result : results)
        CHECK(result.get() == expected);
}

} // namespace
