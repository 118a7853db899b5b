#include "format/files.hpp"
#include "support/random_effects.hpp"
#include "validate/project.hpp"

#include <fmt/core.h>

namespace mote::test {
namespace {

// Returns whether python3-jsonschema accepts each effect. That tool first checks the schema itself against
// draft 7.
std::vector<bool> schema_accepts(const std::vector<std::string>& effects) {
    const Project project;
    REQUIRE(run({"mote", "schema", "-o", project.path("schema.json")}).status == 0);
    std::vector<std::string> call{"/usr/bin/python3", "-m",     "jsonschema",
                                  "--output",         "pretty", project.path("schema.json")};
    for (size_t i = 0; i < effects.size(); ++i)
        call.insert(call.end(),
                    {"-i", project.write(std::to_string(i),
                                         nlohmann::json::parse(effects[i], nullptr, true, true).dump())});
    const Outcome outcome = run(call);

    std::vector<bool> accepted;
    for (size_t i = 0; i < effects.size(); ++i) {
        const std::string file = "===(" + project.path(std::to_string(i)) + ")";
        accepted.push_back(contains(outcome.output, "[SUCCESS]" + file));
        REQUIRE_MESSAGE((accepted.back() || contains(outcome.errors, "[ValidationError]" + file)),
                        outcome.errors);
    }
    return accepted;
}

TEST_CASE("the published schema is up to date") {
    CHECK_MESSAGE(
        (run({"mote", "schema"}).output == read_file(source_path("assets/mote.schema.json"), 1 << 20).bytes),
        "run: build/bin/mote schema -o assets/mote.schema.json");
}

TEST_CASE("the schema has each field's help, unit, default and choices") {
    const auto emitter = nlohmann::json::parse(run({"mote", "schema"}).output)
                             .at("definitions")
                             .at("emitter")
                             .at("properties");
    CHECK(emitter.at("speed").at("description") == "The initial speed along the direction. Unit: m/s.");
    CHECK(emitter.at("size").at("default") == 0.1);
    CHECK(emitter.at("space").at("enum") == nlohmann::json{"world", "local"});
}

TEST_CASE("a schema validator accepts the gallery, the starter and random effects") {
    std::vector<std::string> effects{
        read_file(source_path("assets/starter/effect.json"), 1 << 20).bytes,
        one_emitter(R"("capacity": 100.0, "color": "#F80a", "render": [], "pinned": true)",
                    R"("allow": ["never_emits"])")};
    for (const std::string& path : files_in(source_path("effects"), ".json"))
        effects.push_back(read_file(path, 1 << 20).bytes);
    for (uint32_t seed = 0; seed < 20; ++seed)
        effects.push_back(random_effect(seed));
    const std::vector<bool> accepted = schema_accepts(effects);
    for (size_t i = 0; i < effects.size(); ++i)
        CHECK_MESSAGE(accepted[i], effects[i]);
}

TEST_CASE("a schema validator rejects the same effects as the reader") {
    std::vector<std::string> effects{"[]",
                                     R"({"emiters": []})",
                                     R"({"version": 2})",
                                     R"({"seed": -1})",
                                     R"({"steps_per_second": 59.5})",
                                     R"({"parameters": {"a": {}}})",
                                     R"({"parameters": {"a b": {"default": 1}}})",
                                     R"({"effects": [{}]})",
                                     R"({"allow": ["syntax"]})",
                                     R"({"scene": {"camera": {"position": [0, "time", 0]}}})"};
    for (const char* members : {R"("colour": "#fff")",
                                R"("color": "#12345")",
                                R"("color": 1)",
                                R"("color": [1, -1, 0])",
                                R"("rate": -1)",
                                R"("rate": true)",
                                R"("rate": "#fff")",
                                R"("mass": 0)",
                                R"("spread": {"min": 0, "max": 181})",
                                R"("copies": 65537)",
                                R"("space": "screen")",
                                R"("velocity": [0, 1])",
                                R"("size": {"min": 1})",
                                R"("size": {"choose": []})",
                                R"("size": {"curve": [[0]]})",
                                R"("size": {"curve": [[0, 1]], "interpolation": "cubic"})",
                                R"("bursts": [{}])",
                                R"("forces": {"type": "drag"})",
                                R"("forces": [{}])",
                                R"("forces": ["custom"])",
                                R"("forces": [{"type": "gravty"}])",
                                R"("forces": [{"type": "drag", "radius": 1}])",
                                R"("shape": {"type": "grid", "count": [1.5, 2]})",
                                R"("render": {"segments": 3})",
                                R"("render": [{"type": "mesh"}])"})
        effects.push_back(fmt::format(R"({{"emitters": [{{{}}}]}})", members));
    const std::vector<bool> accepted = schema_accepts(effects);
    for (size_t i = 0; i < effects.size(); ++i) {
        CHECK_MESSAGE(!accepted[i], effects[i]);
        CHECK_MESSAGE(!compile_text(effects[i], "test.json").program, effects[i]);
    }
}

} // namespace
} // namespace mote::test
