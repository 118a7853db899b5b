#include "support/harness.hpp"

#include <fmt/core.h>

namespace mote::test {
namespace {

struct NestedFiles : TemporaryFolder {
    NestedFiles() {
        write(
            "parts/shot.json",
            one_emitter(
                R"("name": "shot", "bursts": [{"count": 1}], "lifetime": 9, "speed": "push", "size": {"min": 0, "max": 1},
                                                "color": ["time + 9", "position.y + 9", 0])",
                R"("parameters": {"push": {"default": 1, "max": 9}})"));
    }
    Run play(const std::string& effect) const {
        return Run(effect, path("top.json"), event_target_factory());
    }
    std::string codes(const std::string& effect) const { return codes_of(effect, path("top.json")); }
};

BACKEND_TEST("a nested effect has its own position, rotation, clock, parameters and random numbers") {
    const NestedFiles files;
    Run run = files.play(R"({"parameters": {"k": {"default": 2}}, "effects": [
        {"file": "parts/shot.json"},
        {"file": "parts\\shot.json", "name": "b", "position": [5, 0, 0], "orientation": [0, 0, 90], "start": 0.5, "parameters": {"push": "k + 1"}}]})");
    CHECK(run.player.program().emitters.at(1).name == "b/shot");
    CHECK(run.at(0.4, 1).empty());
    const ParticleState plain = run.only(1, 0), transformed = run.only(1, 1);
    CHECK(position(plain) == near(Vec(0, 1, 0)));
    CHECK(position(transformed) == near(Vec(3.5, 0, 0)));
    CHECK(Vec(transformed.color[0], transformed.color[1], 0) == near(Vec(9.5, 10.5, 0)));
    CHECK(plain.size[0] != transformed.size[0]);
}

BACKEND_TEST(
    "a nested effect's forces rotate with it, except gravity, and the outer effect's forces apply too") {
    const NestedFiles files;
    const std::string still = R"("bursts": [{"count": 1}], "lifetime": 9, "speed": 0)";
    files.write(
        "fall.json",
        one_emitter(still,
                    R"("forces": ["gravity", {"type": "custom", "force": [0, 2, 0]}], "prewarm": 0.5)"));
    files.write("middle.json", R"({"effects": [{"file": "fall.json", "position": [1, 0, 0]}]})");
    Run run = files.play(
        R"({"forces": [{"type": "custom", "force": [0, 0, 4]}], "effects": [{"file": "middle.json", "orientation": [0, 0, 90]}]})");
    CHECK(position(run.only(0.5)) == near(Vec(-1, 1 - 4.905, 2), 1e-4));
}

BACKEND_TEST("the events of a nested effect stay within that instance", stateful_backends) {
    const NestedFiles files;
    files.write(
        "pop.json",
        R"({"emitters": [{"bursts": [{"count": 1}], "events": [{"on": "death", "emitter": "1"}]}, {"speed": 0}]})");
    Run run = files.play(
        R"({"emitters": [{}], "effects": [{"file": "pop.json"}, {"file": "pop.json", "position": [3, 0, 0]}]})");
    CHECK(position(run.only(1.5, 2)) == near(Vec(0, 1, 0), 1e-4));
    CHECK(position(run.only(1.5, 4)) == near(Vec(3, 1, 0), 1e-4));
}

TEST_CASE("invalid nesting is an error with a location, and exponential nesting hits a limit") {
    const NestedFiles files;
    CHECK(files.codes(R"({"effects": [{"file": "nowhere.json"}]})") == "missing_asset");
    CHECK(files.codes(R"({"effects": [{"file": "parts/shot.json", "parameters": {"psuh": 1}}]})") ==
          "unknown_key");
    CHECK(files.codes(R"({"effects": [{"file": "parts/shot.json", "parameters": {"push": 10}}]})") ==
          "out_of_range");
    CHECK(files.codes(R"({"effects": [{"file": "parts/shot.json", "parameters": {"push": [1, 2]}}]})") ==
          "wrong_type");
    files.write("loop.json", R"({"effects": [{"file": "./parts/../loop.json"}]})");
    CHECK(files.codes(R"({"effects": [{"file": "loop.json"}]})") == "nesting_cycle");

    files.write("broken.json", one_emitter(R"("rate": "age")"));
    const Compilation broken = compile_text(
        R"({"effects": [{"file": "broken.json"}, {"file": "broken.json"}]})", files.path("top.json"));
    REQUIRE(broken.diagnostics.size() == 1);
    CHECK(broken.diagnostics[0].path == files.path("broken.json"));
    CHECK(broken.files.back() == files.path("broken.json"));

    for (const int breadth : {1, 10}) {
        files.write("0.json", "{}");
        std::string effect;
        for (int level = 1; level <= 17; ++level) {
            effect = R"({"effects": [)";
            for (int i = 0; i < breadth; ++i)
                effect += fmt::format(R"({{"file": "{}.json"}},)", level - 1);
            files.write(fmt::format("{}.json", level), effect += "]}");
            if (breadth == 1 && level == 16)
                CHECK(files.codes(effect).empty());
        }
        CHECK(files.codes(effect) == "limit_exceeded");
    }
}

std::string placements_of(const std::string& file, int count) {
    std::string effect = R"({"effects": [)";
    for (int i = 0; i < count; ++i)
        effect += fmt::format(R"({}{{"file": "{}"}})", i == 0 ? "" : ", ", file);
    return effect + "]}";
}

TEST_CASE("an effect over a nesting limit is rejected before anything is traced or loaded") {
    const NestedFiles files;
    // Only tracing finds the unknown name, and only loading finds the missing texture.
    files.write("leaf.json", one_emitter(R"("rate": "unknown", "render": {"texture": "missing.png"})"));
    files.write("forty.json", placements_of("leaf.json", 40));
    CHECK(files.codes(placements_of("forty.json", 1)) == "unknown_name missing_asset");
    CHECK(files.codes(placements_of("forty.json", 26)) == "limit_exceeded");

    files.write("bare.json", R"({"forces": [{"type": "drag", "linear": "unknown"}]})");
    files.write("hundred.json", placements_of("bare.json", 100));
    CHECK(files.codes(placements_of("hundred.json", 40)) == "unknown_name");
    CHECK(files.codes(placements_of("hundred.json", 41)) == "limit_exceeded");
    CHECK(files.codes(placements_of("bare.json", 4097)) == "limit_exceeded");
}

TEST_CASE("a file that is placed many times is read once") {
    int reads = 0;
    CompileOptions options;
    options.read_file = [&](const std::string& /*path*/) {
        ++reads;
        return one_emitter(R"("rate": 1)");
    };
    const Compilation result = compile_text(placements_of("leaf.json", 20), "top.json", options);
    REQUIRE(result.program);
    CHECK(result.program->emitters.size() == 20);
    CHECK(reads == 1);
}

} // namespace
} // namespace mote::test
