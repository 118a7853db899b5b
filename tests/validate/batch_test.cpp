#include "assets/cache.hpp"
#include "format/files.hpp"
#include "format/text.hpp"
#include "validate/batch.hpp"
#include "validate/project.hpp"

#include <fmt/core.h>

namespace mote::test {
namespace {

std::string values_of(const nlohmann::json& items, const char* key) {
    std::vector<std::string> values;
    for (const nlohmann::json& item : items)
        values.push_back(item.at(key));
    return join(values, " ");
}

TEST_CASE("unrelated JSON files are skipped and counted, but an invalid effect never is") {
    const Project project;
    project.write("package.json",
                  R"({"name": "game", "version": "1.0.0", "description": "", "sideEffects": false})");
    project.write("art/atlas.json", R"({"frames": {"a": {"frame": {"x": 0}}}, "meta": {"image": "a.png"}})");
    project.write("art/other_tool.json",
                  R"({"lifetime": {"min": 1, "max": 2}, "frequency": 0.1, "spawnType": "point"})");
    project.write("list.json", "[1, 2]");
    project.write("level.json", R"({"tiles": ")" + std::string(17 << 20, 'x') + "\"}");
    project.write("mote.schema.json", run({"mote", "schema"}).output);
    project.write(".vscode/settings.json", "{");
    const Outcome nothing = project.validate({"."});
    CHECK(nothing.status == 2);
    CHECK(contains(nothing.errors, "no effect file in ., only 6 other JSON files"));

    project.write("a_cut.json", R"({"emit)");
    project.write("b_empty.json", "");
    project.write("c_misspelt.JSON", R"({"Emiters": []})");
    project.write("d_bare.json", R"({"rate": 50, "colour": "#fff"})");
    project.write("e_listed.json", "[" + valid_effect + "]");
    project.write("f_huge.json", valid_effect + std::string(17 << 20, ' '));
    project.write("g_valid.jsonc", valid_effect);
    const auto report = project.report({"."});
    CHECK(values_of(report.at("files"), "path") ==
          "./a_cut.json ./b_empty.json ./c_misspelt.JSON ./d_bare.json "
          "./e_listed.json ./f_huge.json ./g_valid.jsonc");
    CHECK(report.at("summary") ==
          nlohmann::json::parse(R"({"checked": 7, "failed": 6, "skipped": 6, "errors": 7, "warnings": 0})"));
    CHECK(project.validate({"package.json"}).status == 1); // A file named explicitly is never skipped.
}

TEST_CASE("a batch has the same order for any number of threads, checks each file once and decodes each "
          "texture once") {
    const Project project;
    project.write("a.png", read_file(source_path("tests/render/pictures/smoke.png"), 1 << 20).bytes);
    for (int i = 0; i < 60; ++i)
        project.write(fmt::format("{}/{:02}.json", i % 3, i),
                      one_emitter(R"("render": {"texture": "../a.png"})"));
    const Outcome single_threaded = project.validate({"2/59.json", ".", "1", "--threads", "1"});
    CHECK(single_threaded.output.starts_with("2/59.json:1:15: warning"));
    CHECK(single_threaded.output.find("./0/57.json") < single_threaded.output.find("./1/01.json"));
    CHECK(single_threaded.output.ends_with("60 files checked: 0 errors, 60 warnings\n"));
    CHECK(project.validate({"2/59.json", ".", "1"}).output == single_threaded.output);

    const auto cache = std::make_shared<AssetCache>();
    CHECK(validation::check_all({project.path()}, {}, 0, cache).files.size() == 60);
    CHECK(cache->decodes() == 1);
}

TEST_CASE("--strict fails on the warnings that are not allowed") {
    const Project project;
    project.write("e.json", one_emitter(R"("color": [255, 0, 0])"));
    CHECK(project.validate({"e.json"}).status == 0);
    CHECK(project.validate({"--strict", "--allow", "never_emits", "e.json"}).status == 1);
    CHECK(project.validate({"--strict", "--allow", "never_emits,suspicious_color", "e.json"}).output ==
          "1 file checked: 0 errors, 0 warnings\n");
    CHECK(project.validate({"--strict", "--allow", "never_emits", "--allow", "suspicious_color", "e.json"})
              .status == 0);
    CHECK(contains(project.validate({"--allow", "never_emit", "e.json"}).errors,
                   R"(Did you mean "never_emits"?)"));
    CHECK(project.validate({"--allow", "syntax", "e.json"}).status == 2);
}

TEST_CASE("an effect that can exceed a budget fails") {
    const Project project;
    project.write(
        "e.json",
        R"({"emitters": [{"bursts": [{"count": 400}]}, {"name": "big", "bursts": [{"count": "300 * k"}]}],
                                "parameters": {"k": {"default": 1, "min": 0, "max": 2}}})");
    CHECK(project.validate({"e.json", "--max-particles", "1e3"}).status == 0);
    const auto over = project.report({"e.json", "--max-particles", "999", "--simulate", "1"}).at("files")[0];
    CHECK(values_of(over.at("diagnostics"), "code") == "over_budget");
    CHECK(values_of(over.at("diagnostics"), "pointer") == "/emitters/1");
    CHECK(!over.contains("simulation"));

    // A particle's position and velocity alone take 24 bytes.
    CHECK(project.validate({"e.json", "--max-memory", "24kB"}).status == 1);
    CHECK(project.validate({"e.json", "--max-memory", "0.25 MiB"}).status == 0);
    for (const char* size : {"much", "-1", "5 parsecs", "1e99"})
        CHECK(project.validate({"e.json", "--max-memory", size}).status == 2);

    // 256 x 256 pixels of 8 bytes.
    project.write("a.png", encode_png(256, 256, 3, std::vector<uint8_t>(256 * 256 * 3).data()));
    project.write("t.json",
                  one_emitter(R"("rate": 1, "render": [{"texture": "a.png"}, {"texture": "./a.png"}])"));
    CHECK(contains(project.validate({"t.json", "--max-memory", "512KiB"}).output, "512 KiB for assets"));

    project.write("open.json", one_emitter(R"("rate": 1, "lifetime": "infinite")"));
    CHECK(
        contains(project.validate({"open.json", "--max-particles", "1000000"}).output, "has no upper bound"));
}

TEST_CASE("lights, materials and sampled textures count toward budgets") {
    const Project project;
    project.write("e.json", R"({"emitters": [{"bursts": [{"count": 3}], "render": "light"},
        {"rate": 99, "render": [{"type": "light", "max": 4}, {"pixel": {"dissolve": {"edge": 0.1}}}]}]})");
    CHECK(project.validate({"e.json", "--max-lights", "7", "--max-pixel-instructions", "100"}).status == 0);
    const auto over = project.report({"e.json", "--max-lights", "6", "--max-pixel-instructions", "10"})
                          .at("files")[0]
                          .at("diagnostics");
    CHECK(values_of(over, "code") == "over_budget over_budget");
    CHECK(values_of(over, "pointer") == "/emitters/1 /emitters/1/render/1/pixel");

    // The texture takes 0.5 MiB as an asset, and 1 MiB more as a kernel's table of floats.
    project.write("a.png", encode_png(256, 256, 3, std::vector<uint8_t>(256 * 256 * 3).data()));
    project.write("t.json",
                  one_emitter(R"-("rate": 1, "color": "sample(t, position.xy)", "render": "point")-",
                              R"("textures": {"t": "a.png"})"));
    CHECK(project.validate({"t.json", "--max-memory", "1.5MiB"}).status == 1);
    CHECK(project.validate({"t.json", "--max-memory", "1.6MiB"}).status == 0);
}

TEST_CASE("--simulate reports the peak count, dropped spawns and non-finite values") {
    const Project project;
    project.write("full.json",
                  R"({"emitters": [{"name": "a", "bursts": [{"count": 30}], "capacity": 20, "lifetime": 0.5},
                                                {"name": "b", "bursts": [{"time": 0.25, "count": 5}, {"time": 1, "count": 9}], "lifetime": "infinite"}]})");
    const auto full = project.report({"full.json", "--simulate", "2"}).at("files")[0];
    CHECK(full.at("simulation") ==
          nlohmann::json::parse(R"({"seconds": 2, "peak_particles": 25, "dropped_births": 10, "emitters": [
        {"name": "a", "peak_particles": 20, "dropped_births": 10}, {"name": "b", "peak_particles": 14, "dropped_births": 0}]})"));
    CHECK(values_of(full.at("diagnostics"), "code") == "dropped_births");
    CHECK(contains(project.validate({"full.json", "--simulate", "2"}).output,
                   "full.json: simulated 2 s: a peak of 25 particles, 10 spawns dropped\n"));

    // The particle dies before the end, so only a check at every step finds it.
    project.write(
        "nan.json",
        one_emitter(
            R"-("bursts": [{"count": 1}], "forces": [{"type": "custom", "force": [0, "1 / (age < 0.505)", 0]}])-"));
    CHECK(project.validate({"nan.json", "--strict", "--simulate", "0.4"}).status == 0);
    const Outcome broken = project.validate({"nan.json", "--simulate", "3"});
    CHECK(broken.status == 1);
    CHECK_MESSAGE(contains(broken.output, "at 0.5167 s, the velocity of particle 0"), broken.output);
    CHECK(contains(broken.output, "[particle_not_finite]"));
}

TEST_CASE("the gallery simulates without errors or warnings") {
    const Outcome outcome = run({"mote", "validate", source_path("effects"), "--strict", "--simulate", "1"});
    CHECK_MESSAGE(outcome.status == 0, outcome.output);
}

} // namespace
} // namespace mote::test
