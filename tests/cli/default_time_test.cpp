#include "cli/default_time.hpp"
#include "format/files.hpp"
#include "support/harness.hpp"
#include "support/process.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <random>

namespace mote::test {
namespace {

struct Fullest {
    double time = 0;
    size_t particles = 0;
};

size_t particles_at(Player& player, double time) {
    player.seek(time);
    size_t count = 0;
    for (size_t emitter = 0; emitter < player.program().emitters.size(); ++emitter)
        count += player.particles(emitter).size();
    return count;
}

Fullest fullest(const std::string& effect, double budget = cli::default_search_budget) {
    Player player(compiled(effect), cpu_factory());
    const double time = cli::find_fullest_time(player, budget);
    return {time, particles_at(player, time)};
}

TEST_CASE("the default time has the peak count of an emitter that stops, starts late or fills slowly") {
    const std::vector<std::pair<const char*, size_t>> peaks{
        {R"("rate": 100, "duration": 5, "lifetime": 1.1)", 110},
        {R"("rate": 10, "lifetime": 20)", 200},
        {R"("rate": 10, "duration": 15, "lifetime": "infinite")", 150},
        {R"("rate": 10, "capacity": 120, "lifetime": "infinite")", 120},
        {R"("rate": "time > 7 && time < 9 ? 100 : 0", "lifetime": 1)", 100},
        {R"("bursts": [{"count": 50, "time": 30}], "lifetime": 0.05)", 50},
        {R"("bursts": [{"count": 5}, {"count": 80, "time": 9}])", 80},
        {R"("bursts": [{"count": 60}], "duration": 3, "loop": true, "lifetime": 0.5)", 60}};
    for (const auto& peak : peaks) {
        INFO(peak.first);
        CHECK(static_cast<double>(fullest(one_emitter(peak.first)).particles) ==
              near(static_cast<double>(peak.second), 1));
    }
}

TEST_CASE(
    "the default time finds short-lived sub-emitter particles, and ignores emitters without a renderer") {
    const Fullest found = fullest(R"({"emitters": [
        {"bursts": [{"count": 500}], "lifetime": 2, "render": []},
        {"bursts": [{"count": 1}], "lifetime": 8, "events": [{"on": "death", "emitter": "sparks", "count": 90}]},
        {"name": "sparks", "lifetime": 0.1, "spread": 180}]})");
    CHECK(found.particles == 90);
    CHECK((found.time >= 8 && found.time < 8.1));
}

TEST_CASE("at the default time, a burst has spread out and has not faded") {
    // The count is constant, and the estimate of 2 s falls on the start of a loop.
    const Fullest found = fullest(one_emitter(
        R"("bursts": [{"count": 100}], "duration": 1, "loop": true, "spread": 180, "speed": 5,
           "color": {"curve": [[0, "#ffffffff"], [0.8, "#ffffff00"]]})"));
    CHECK(found.particles == 100);
    CHECK(std::fmod(found.time, 1) == near(0.4, 0.3));
}

TEST_CASE("at the default time, a fast burst is still in the view of the scene's camera") {
    // The camera sees 1 m above the emitter, so the particles leave its view after about 0.5 s.
    const Fullest found = fullest(one_emitter(R"("bursts": [{"count": 100}], "lifetime": 6, "speed": 2)",
                                              R"("scene": {"camera": {"height": 2}})"));
    CHECK(found.particles == 100);
    CHECK(found.time < 0.55);
}

TEST_CASE("the default time of a steady or empty effect is the schedule's estimate") {
    CHECK(fullest(one_emitter(R"("rate": 400, "lifetime": {"min": 1, "max": 2})")).time == 2);
    CHECK(fullest(one_emitter(R"("bursts": [{"count": 9}], "lifetime": 3, "spread": 180)")).time == 1);
    CHECK(fullest(one_emitter(R"("rate": 20, "lifetime": "infinite")")).time == 6);
    CHECK(fullest("{}").time == 0);
}

TEST_CASE("the search for the default time stops at its budget") {
    // 1,000 particles for 60 steps exceed the budget, so the larger burst is never simulated.
    const std::string bursts =
        one_emitter(R"("bursts": [{"count": 1000}, {"count": 2000, "time": 9}], "lifetime": 2)");
    Player player(compiled(bursts), cpu_factory());
    CHECK(cli::find_fullest_time(player, 60'000) < 1);
    CHECK(player.time() < 1);
    CHECK(fullest(one_emitter(R"("rate": 1000, "lifetime": 4)"), 60'000).time == 4);
}

TEST_CASE("the default time of random schedules has nine tenths of the peak that a full scan finds") {
    std::mt19937 random(7);
    const auto between = [&](uint32_t low, uint32_t high) { return low + random() % (high - low + 1); };
    const auto random_emitter = [&] {
        const auto start = between(0, 8), duration = between(1, 5), tenths = between(2, 40);
        const auto rate = between(0, 1) * 20, count = between(1, 60), loops = between(0, 2);
        // Each emitter of one effect loops every 2 s or not at all, so the pattern repeats within the scan.
        return fmt::format(
            R"({{"start": {}, "duration": {}, "loop": {}, "lifetime": {}.{}5, "rate": {}, "bursts": [{{"count": {}}}]}})",
            start, loops == 0 ? 2 : duration, loops == 0, tenths / 10, tenths % 10, rate, count);
    };
    for (int trial = 0; trial < 12; ++trial) {
        const std::string first = random_emitter(), second = random_emitter();
        const std::string effect =
            fmt::format(R"({{"steps_per_second": 10, "emitters": [{}, {}]}})", first, second);
        INFO(effect);
        Player player(compiled(effect), cpu_factory());
        size_t peak = 0;
        for (int step = 0; step <= 300; ++step)
            peak = std::max(peak, particles_at(player, step / 10.0));
        CHECK(fullest(effect).particles * 10 >= peak * 9);
    }
}

TEST_CASE("the default time is the same for an emitter that names a GPU back end") {
    const TemporaryFolder folder;
    const auto default_time = [&](const std::string& backend) {
        const std::string file = folder.write(
            "e.json",
            one_emitter(R"("rate": 100, "duration": 5, "lifetime": 1.1, "backend": ")" + backend + '"'));
        return nlohmann::json::parse(run({"mote", "bench", file, "--format", "json"}).output).at("time");
    };
    CHECK(default_time("compute") == default_time("cpu"));
}

TEST_CASE("bench and render use the default time, with the parameters of --set, unless --time is given") {
    const TemporaryFolder folder;
    const std::string file = folder.write(
        "e.json", one_emitter(R"("rate": 100, "duration": 5, "lifetime": "seconds", "spread": 180)",
                              R"("parameters": {"seconds": {"default": 1.1, "min": 0.1, "max": 4}})"));
    const auto bench = [&](const char* option, const char* value) {
        return nlohmann::json::parse(run({"mote", "bench", file, "--format", "json", option, value}).output);
    };
    const nlohmann::json by_default = bench("--threads", "1");
    CHECK(by_default.at("particles").get<double>() == near(110, 1));
    CHECK(bench("--set", "seconds=3").at("particles").get<double>() == near(300, 1));
    CHECK(bench("--time", "7").at("particles") == 0);

    const auto render = [&](const char* option, const std::string& value) {
        REQUIRE(run({"mote", "render", file, "-o", folder.path("e.png"), "--size", "32x32", option, value})
                    .status == 0);
        return read_file(folder.path("e.png"), 1 << 20).bytes;
    };
    const std::string image = render("--threads", "1");
    CHECK((image == render("--time", by_default.at("time").dump())));
    CHECK((image != render("--time", "7")));
}

} // namespace
} // namespace mote::test
