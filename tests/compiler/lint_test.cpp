#include "support/harness.hpp"

#include <fmt/core.h>

#include <cmath>

namespace mote::test {
namespace {

// Returns one line per diagnostic, as "code pointer".
std::string warnings_of(const std::string& effect, const std::string& path = "test.json") {
    std::string all;
    for (const SourceDiagnostic& d : compile_text(effect, path).diagnostics)
        all += fmt::format("{}{} {}", all.empty() ? "" : "\n", info(d.code).name, d.pointer);
    return all;
}

// Each case is an emitter's JSON members and the pointer that gets the warning, or null for no warning.
void check_warnings(const char* code, const std::vector<std::pair<std::string, const char*>>& cases) {
    for (const auto& example : cases) {
        INFO(example.first);
        CHECK(warnings_of(one_emitter(example.first)) ==
              (example.second != nullptr ? fmt::format("{} /emitters/0{}", code, example.second) : ""));
    }
}

TEST_CASE("an emitter that never emits gets a warning") {
    check_warnings("never_emits", {{R"("speed": 2)", ""},
                                   {R"("rate": 0)", "/rate"},
                                   {R"("rate": {"curve": [[0, 0], [1, 0]]})", "/rate"},
                                   {R"("bursts": [{"count": 0.4}])", "/bursts"},
                                   {R"("rate": 9, "duration": 0)", "/duration"},
                                   {R"("rate": 0.5, "duration": 1)", "/duration"},
                                   {R"("rate": 0.5, "duration": 1, "loop": true)", nullptr},
                                   {R"("rate": 1, "duration": 1)", nullptr},
                                   {R"("rate": "time > 100 ? 5 : 0")", nullptr},
                                   {R"("rate_over_distance": 1, "position": ["time", 0, 0])", nullptr}});
    CHECK(warnings_of(one_emitter(R"("rate": "on")", R"("parameters": {"on": {"default": 0, "max": 9}})"))
              .empty());

    const auto event_chain = [](const char* first) {
        return warnings_of(
            fmt::format(R"({{"emitters": [{{{}, "events": [{{"on": "death", "emitter": "1"}}]}},
                                                         {{"events": [{{"on": "birth", "emitter": "2"}}]}}, {{}}]}})",
                        first));
    };
    CHECK(event_chain(R"("rate": 1)").empty());
    CHECK(event_chain(R"("rate": 0)") == "never_emits /emitters/0/rate");
    CHECK(event_chain(R"("rate": 1, "lifetime": "infinite")") == "never_emits /emitters/1");
}

TEST_CASE("an emitter that is never visible gets a warning") {
    std::vector<std::pair<std::string, const char*>> cases{
        {R"("size": 0)", "/size"},
        {R"("size": [1, 0])", "/size"},
        {R"("size": {"curve": [[0, 0], [1, 0]]})", "/size"},
        {R"("lifetime": 0)", "/lifetime"},
        {R"("color": "#ff880000")", "/color"},
        {R"("color": {"choose": ["#f000", "#00f0"]})", "/color"},
        {R"("color": "#000", "render": {"blend": "additive"})", "/color"},
        {R"("render": {"scale": 0})", "/render/scale"},
        {R"("render": {"type": "trail", "color": [1, 1, 1, "along * 0"]})", "/render/color"},
        {R"("size": {"curve": [[0, 0], [0.5, 1], [1, 0]]})", nullptr},
        {R"("color": "#000")", nullptr},
        {R"("color": "#f800", "render": {"blend": "premultiplied"})", nullptr},
        {R"("color": "#f800", "render": {"blend": "opaque"})", nullptr},
        {R"("size": [1, 0], "render": {"facing": "velocity", "stretch": 1})", nullptr},
        {R"("render": [{"scale": 0}, "point"])", nullptr},
        {R"("size": 0, "render": [])", nullptr}};
    for (auto& example : cases)
        example.first += R"(, "rate": 1)";
    check_warnings("never_visible", cases);
}

TEST_CASE("a capacity gets a warning exactly when playing the effect drops spawns") {
    const std::vector<std::pair<const char*, bool>> cases{
        {R"("rate": 90)", false},
        {R"("rate": 100)", false},
        {R"("rate": 102)", true},
        {R"("rate": 60, "copies": 2)", true},
        {R"("rate": 900, "duration": 0.1)", false},
        {R"("rate": 9, "lifetime": "infinite")", true},
        {R"("rate": 80, "lifetime": {"min": 0.2, "max": 1.8})", false},
        {R"("rate": 120, "lifetime": {"min": 0.2, "max": 1.8})", true},
        {R"("rate": {"curve": [[0, 0], [0.1, 500], [0.2, 0]]})", false},
        {R"("rate": {"curve": [[0, 0], [3, 500], [6, 0]]})", true},
        {R"("rate": 500, "colliders": [{"type": "plane", "position": [0, 0.1, 0], "normal": [0, -1, 0], "kill": true}])",
         false},
        {R"("bursts": [{"count": 100}])", false},
        {R"("bursts": [{"time": 14, "count": 101}])", true},
        {R"("bursts": [{"count": 60}, {"time": 1, "count": 60}])", false},
        {R"("bursts": [{"count": 60, "interval": 0.9}])", true},
        {R"("bursts": [{"count": 60}], "duration": 1, "loop": true)", false},
        {R"("bursts": [{"count": 60}], "duration": 0.5, "loop": true, "lifetime": 0.75)", true}};
    for (const auto& example : cases) {
        const std::string effect = one_emitter(R"("capacity": 100, )" + std::string(example.first));
        INFO(effect);
        Run run(effect);
        run.at(15);
        CHECK((run.player.particle_counts(0).dropped > 0) == example.second);
        CHECK(warnings_of(effect) == (example.second ? "dropped_births /emitters/0/capacity" : ""));
    }
}

TEST_CASE("a spring gets a warning exactly when its simulation is unstable") {
    // Undamped, the limit is stiffness / mass = (2 · 60)² = 14,400.
    const std::vector<std::tuple<double, double, double, bool>> cases{
        {14'000, 1, 0, false}, {14'800, 1, 0, true},    {150, 0.01, 0, true},
        {28'000, 2, 0, false}, {30'000, 1, 600, false}, {50'000, 1, 600, true}};
    for (const auto& [stiffness, mass, damping, unstable] : cases) {
        const std::string effect = one_emitter(fmt::format(
            R"("bursts": [{{"count": 1}}], "lifetime": 9, "mass": {}, "forces": [{{"type": "spring", "stiffness": {}, "damping": {}}}])",
            mass, stiffness, damping));
        const bool expected = unstable, stays_near = std::abs(Run(effect).only(2).position[1]) < 10;
        CHECK_MESSAGE(stays_near != expected, effect);
        CHECK(warnings_of(effect) == (expected ? "unstable_spring /emitters/0/forces/0/stiffness" : ""));
    }
    const std::string half = R"({"type": "spring", "stiffness": 8000})";
    CHECK(codes_of(one_emitter(R"("rate": 1, "forces": [)" + half + "]", R"("forces": [)" + half + "]")) ==
          "unstable_spring");
    CHECK(codes_of(one_emitter(R"("rate": 1, "mass": {"min": 0.1, "max": 1}, "forces": [)" + half + "]")) ==
          "unstable_spring");
    CHECK(
        codes_of(
            one_emitter(
                R"("rate": 1, "mass": {"min": 0.001, "max": 1}, "forces": [{"type": "spring", "stiffness": "mass * 99"}])"))
            .empty());
}

TEST_CASE("an unused parameter gets a warning") {
    const std::string two = R"("parameters": {"a": {"default": 1}, "b": {"default": 1}})";
    CHECK(warnings_of(one_emitter(R"("rate": "a")", two)) == "unused_parameter /parameters/b");
    CHECK(warnings_of(one_emitter(R"("rate": "a", "mass": "b")", two)).empty());
    CHECK(codes_of(one_emitter(R"("rate": "a * bb")", two)) == "unknown_name");

    const TemporaryFolder folder;
    folder.write("part.json", one_emitter(R"("rate": "a * b")", two));
    CHECK(warnings_of(R"({"effects": [{"file": "part.json", "parameters": {"b": "a"}}], )" + two + "}",
                      folder.path("top.json")) == "unused_parameter /parameters/b");
}

TEST_CASE("a colour that appears to use the range 0 to 255 gets a warning") {
    check_warnings(
        "suspicious_color",
        {{R"("rate": 1, "color": [255, 136, 0])", "/color"},
         {R"("rate": 1, "color": [1, 0.5, 0, 255])", "/color"},
         {R"("rate": 1, "color": {"curve": [[0, "#fff"], [1, [40, 40, 90, 0]]]})", "/color/curve/1/1"},
         {R"("rate": 1, "color": [4, 1, 0.2, 1])", nullptr},
         {R"("rate": 1, "color": [1,1,1, 1])", nullptr},
         {R"("rate": 1, "color": [30, 15, 4])", nullptr},
         {R"("rate": 1, "color": [60.5, 20, 4])", nullptr},
         {R"("rate": 1, "velocity": [255, 136, 0])", nullptr}});
    CHECK(warnings_of(R"({"scene": {"background": [30, 30, 60]}})") == "suspicious_color /scene/background");
    CHECK(warnings_of(one_emitter(R"("rate": 1, "color": "tint")",
                                  R"("parameters": {"tint": {"default": [255, 0, 0]}})")) ==
          "suspicious_color /parameters/tint/default");
    CHECK(compile_text(R"({"scene": {"background": [255, 136, 0, 0.5]}})", "e.json")
              .diagnostics.at(0)
              .help.starts_with(R"(Write "#ff880080".)"));
}

TEST_CASE("allow suppresses a warning only in its own file, and cannot suppress an error") {
    CHECK(codes_of(one_emitter(R"("color": [255, 0, 0])")) == "never_emits suspicious_color");
    CHECK(codes_of(one_emitter(R"("color": [255, 0, 0])", R"("allow": ["suspicious_color"])")) ==
          "never_emits");
    CHECK(codes_of(R"({"allow": ["unknown_key"], "oops": 1})") == "unknown_choice unknown_key");

    const TemporaryFolder folder;
    folder.write("idle.json", one_emitter(""));
    folder.write("allowed.json", one_emitter("", R"("allow": ["never_emits"])"));
    CHECK(codes_of(R"({"effects": [{"file": "allowed.json"}]})", folder.path("top.json")).empty());
    CHECK(codes_of(R"({"effects": [{"file": "idle.json"}], "allow": ["never_emits"]})",
                   folder.path("top.json")) == "never_emits");
}

TEST_CASE("an error in one emitter neither hides another emitter's warning nor causes one") {
    CHECK(
        codes_of(R"({"emitters": [{"rate": 1, "size": 0}, {"rate": 50, "capacity": 9, "lifetiem": 0.1}]})") ==
        "never_visible unknown_key");
}

TEST_CASE("an error in a nested effect shows the chain of files that include it") {
    const TemporaryFolder folder;
    folder.write("parts/inner.json",
                 one_emitter(R"("rate": 1, "speed": "1 / k")", R"("parameters": {"k": {"default": 1}})"));
    folder.write("parts/middle.json", "{\"effects\": [\n{\"file\": \"inner.json\"},\n {\"file\": "
                                      "\"inner.json\", \"parameters\": {\"k\": 0}}]}");
    const auto found =
        compile_text(R"({"effects": [{"file": "parts/inner.json"}, {"file": "parts/middle.json"}]})",
                     folder.path("top.json"))
            .diagnostics;
    REQUIRE(found.size() == 1);
    CHECK(found[0].path == folder.path("parts/inner.json"));
    REQUIRE(found[0].chain.size() == 2);
    CHECK(found[0].chain[0].pointer == "/effects/1/file");
    CHECK(
        to_text(found[0]).ends_with(fmt::format("      placed by: {}:3:11\n      placed by: {}:1:53\n",
                                                folder.path("parts/middle.json"), folder.path("top.json"))));
}

} // namespace
} // namespace mote::test
