#include "effect/effect.hpp"
#include "format/text.hpp"
#include "ir/functions.hpp"
#include "support/harness.hpp"

#include <fmt/core.h>

namespace mote::test {
namespace {

// Returns the help text of the effect's only diagnostic.
std::string help_for(const std::string& effect) {
    const std::vector<SourceDiagnostic> found = compile_text(effect, "test.json").diagnostics;
    return found.size() == 1 ? found[0].help : "not one diagnostic, but: " + codes_of(effect);
}

TEST_CASE("a misspelling or another engine's term gets Mote's term as a suggestion") {
    const std::vector<std::pair<const char*, const char*>> cases{
        {R"("colour": "#fff")", "color"},
        {R"("lifeTime": 1)", "lifetime"},
        {R"("emissionRate": 1)", "rate"},
        {R"("max_particles": 1)", "capacity"},
        {R"("StartSpeed": 1)", "speed"},
        {R"("sprad": 1)", "spread"},
        {R"("bursts": [{"amount": 1}])", "count"},
        {R"("forces": ["turbulance"])", "turbulence"},
        {R"("forces": [{"type": "noise"}])", "turbulence"},
        {R"("forces": [{"typ": "drag", "linear": 1}])", "type"},
        {R"("render": {"kind": "mesh", "file": "builtin:box"})", "type"},
        {R"("render": {"blend": "add"})", "additive"},
        {R"("render": {"texture": "builtin:sfot"})", "builtin:soft"},
        {R"("shape": "circle")", "disc"},
        {R"-("size": "lerp(0, 1, life)")-", "mix"},
        {R"-("size": "smothstep(0, 1, life)")-", "smoothstep"},
        {R"("size": {"keyframes": [[0, 1]]})", "curve"},
        {R"("name": "sparks", "events": [{"on": "death", "emitter": "Sparks"}])", "sparks"}};
    for (const auto& example : cases)
        CHECK(help_for(one_emitter(example.first)) == fmt::format(R"(Did you mean "{}"?)", example.second));
    CHECK(help_for(one_emitter(R"("rate": "haet")", R"("parameters": {"heat": {"default": 1}})"))
              .starts_with(R"(Did you mean "heat"?)"));
}

TEST_CASE("a key at the wrong nesting level gets a suggestion of the right level") {
    const std::vector<std::pair<std::string, const char*>> cases{
        {R"({"rate": 5})", R"(This key belongs in a nested object: "emitters": [{"rate": ...}].)"},
        {R"({"camera": {}})", R"(This key belongs in a nested object: "scene": {"camera": ...}.)"},
        {R"({"fov": 5})", R"(This key belongs in a nested object: "scene": {"camera": {"fov": ...}}.)"},
        {one_emitter(R"("texture": "a.png")"),
         R"(This key belongs in a nested object: "render": {"texture": ...}.)"},
        {one_emitter(R"("blendMode": "add")"),
         R"(This key belongs in a nested object: "render": {"blend": ...}.)"},
        {one_emitter(R"("radius": 1)"),
         R"(This key belongs in a nested object: "shape": {"type": "sphere", "radius": ...}.)"},
        {one_emitter(R"("gravity": -9)"),
         R"(This key belongs in a nested object: "forces": [{"type": "gravity", ...}].)"},
        {one_emitter(R"("prewarm": 1)"), R"("prewarm" belongs in the enclosing effect.)"},
        {one_emitter(R"("render": {"lifetime": 1})"), R"("lifetime" belongs in the enclosing emitter.)"},
        {one_emitter(R"("seed": 1)"),
         R"(Did you mean "speed"? Otherwise: "seed" belongs in the enclosing effect.)"},
        {one_emitter(R"("forces": [{"type": "drag", "radius": 1}])"),
         "Use one of: linear, quadratic, space, type."}};
    for (const auto& example : cases)
        CHECK(help_for(example.first) == example.second);
}

TEST_CASE("a common mistake gets one diagnostic that suggests the fix") {
    const std::vector<std::pair<const char*, const char*>> cases{
        {R"("color": "ff8800")", R"(Write "#ff8800".)"},
        {R"("color": "0x00FF00")", R"(Write "#00ff00".)"},
        {R"("color": "orange")", R"(Write "#ffa500".)"},
        {R"-("color": "vec3(255, 128, 0)")-", R"(Write "#ff8000".)"},
        {R"("speed": "1-3")", R"(Write {"min": 1, "max": 3}.)"},
        {R"("speed": {"start": 1, "end": 0})", R"(Write it like {"curve")"},
        {R"("size": {"curve": [0, 1, 0]})", R"(Write it like {"curve")"},
        {R"("size": {"curve": [[0, 0], [50, 1], [100, 0]]})", "Scale the key times"},
        {R"("lifetime": "2s")", "Remove the unit"},
        {R"-("spin": "Math.sin(time)")-", R"(Leave out "Math.".)"},
        {R"("duration": -1)", "Use a number at least 0. For no limit, omit the key"},
        {R"("forces": [{"type": "gravity", "acceleration": -9.8}])", "Write it like [0, -9.8, 0]."},
        {R"("forces": [{"type": "wind", "speed": 2}])", R"(Did you mean "velocity"?)"},
        {R"("forces": [{"type": "turbulence", "size": 2}])", "Use one of: strength, frequency"},
        {R"("shape": {"type": "sphere", "size": 2})", R"(Did you mean "radius"?)"},
        {R"("render": {"texture": "smoke"})", R"(Did you mean "builtin:smoke"?)"},
        {R"("forces": [{"type": "gravity"])", "The { on line 1 is still open"},
        {"\n\"forces\": [\"gravity\"", "The [ on line 2 is still open"}};
    for (const auto& example : cases) {
        const std::string help = help_for(one_emitter(std::string(R"("rate": 9, )") + example.first));
        CHECK_MESSAGE(help.starts_with(example.second), help);
    }
    CHECK(help_for(R"({"parameters": {"heat": 1}})") == R"(Write the parameter as {"default": ...}.)");
    CHECK(
        codes_of(one_emitter(R"("rate": 9, "color": "red")", R"("parameters": {"red": {"default": "#f00"}})"))
            .empty());
    CHECK(codes_of(one_emitter(R"("rate": 9, "speed": "1-3")")) == "suspicious_value");
}

TEST_CASE("a misspelt key that declares names causes no errors where they are used") {
    CHECK(codes_of(one_emitter(R"("rate": "heat")", R"("paramters": {"heat": {"default": 1}})")) ==
          "unknown_key");
    CHECK(codes_of(R"({"emitters": [{"nmae": "a"}, {"events": [{"on": "death", "emitter": "a"}]}]})") ==
          "unknown_key");
}

TEST_CASE("each synonym maps to a term of the format") {
    std::set<std::string> words{"choose", "curve"};
    for (const Table* table : nested_tables(table_of<EffectDefinition>())) {
        words.insert({table->name, "type"});
        for (const Field& field : table->fields) {
            words.insert(field.name);
            words.insert(field.type.choices.begin(), field.type.choices.end());
        }
    }
    for (const ir::Function& function : ir::functions())
        words.insert(function.name);
    for (const VariableInfo& variable : builtin_variables())
        words.insert(variable.name);
    for (const Synonyms& entry : all_synonyms())
        CHECK_MESSAGE(words.contains(entry.canonical), std::string(entry.canonical));
}

} // namespace
} // namespace mote::test
