#include "support/random_effects.hpp"

#include <fmt/core.h>

#include <map>
#include <random>
#include <vector>

namespace mote::test {
namespace {

// Maps each symbol to its alternatives, simplest first. In an alternative, <name> expands to a random
// alternative of that symbol, and <#> to a number from 0.2 to 1.2.
using Grammar = std::map<std::string, std::vector<std::string>>;

const Grammar full_grammar{
    {"effect", {R"({"seed": <count>, "steps_per_second": <steps>, "prewarm": <prewarm>, "forces": [<force>],
                    "parameters": {"k": {"default": <#>, "min": 0, "max": 2}},
                    "emitters": [{"name": "a", <births>, <body><event>}, {"name": "b", "rate": "9 * k", <body><parent>}],
                    "textures": {"noise": "builtin:clouds"}, "let": {"named": {"min": <#>, "max": "2 + life"}}})"}},
    {"parent",
     {"", "", R"(, "parent": "c"}, {"name": "c", "rate": 19, <body>)",
      R"(, "parent": "c", "orphans": "kill"}, {"name": "c", "bursts": [{"count": 5, "interval": 0.2}], <body>)"}},
    {"stepped", {"", R"(, "step": "stored + dt")", R"-(, "step": "mix(stored, 1 + hits, dt)")-"}},
    {"steps", {"60", "30", "48"}},
    {"prewarm", {"0", "0.25"}},
    {"count", {"3", "1", "7", "12"}},
    {"births",
     {R"("rate": 41)", R"("bursts": [{"count": <count>, "interval": 0.13}])", R"("rate": 23, "copies": 3)",
      R"("bursts": [{"count": <count>}], "rate": {"curve": [[0, 9], [0.3, 70]]}, "duration": 0.3, "loop": true)"}},
    {"event",
     {"", R"(, "events": [{"on": "birth", "emitter": "b", "count": 2, "inherit_color": true}])",
      R"(, "events": [{"on": "death", "emitter": "b", "inherit_velocity": <#>}])",
      R"(, "events": [{"on": "interval", "emitter": "b", "interval": 0.17}])"}},
    {"body",
     {R"-("shape": <shape>, "space": <space>, "position": [<#>, "<#> * sin(time)", 0], "orientation": [0, "40 * time", 20],
                 "lifetime": <lifetime>, "speed": <launch>, "spread": <spread>, "mass": <mass>, "forces": [<force>, <force>],
                 "colliders": [<collider>], "size": <value>, "color": <color>, "offset": <vector>, "spin": <spin>,
                 "attributes": {"stored": {"birth": <launch><stepped>}}, "pose": {"orientation": [0, "90 * age", <value>], "scale": <spin>}, "render": <render>)-"}},
    {"spin", {"<value>"}},
    {"space", {R"("world")", R"("local")"}},
    {"spread", {"0", "30", "180"}},
    {"lifetime", {"<#>", R"({"min": 0.2, "max": 0.9})", R"("infinite")"}},
    {"mass", {"1", R"({"min": 1, "max": 3})", R"("1 + age")"}},
    {"launch", {"<#>", R"({"min": 0, "max": <#>})", R"-("k * random(1, 2)")-"}},
    {"shape",
     {R"("point")", R"({"type": "sphere", "radius": <launch>})", R"({"type": "disc", "surface": true})",
      R"("ring")", R"("cone")", R"({"type": "box", "size": [<#>, <#>, <#>]})", R"("line")", R"("grid")",
      R"({"type": "mesh", "file": "builtin:box"})"}},
    {"force",
     {R"("gravity")", R"({"type": "drag", "linear": <value>, "quadratic": <#>})",
      R"({"type": "wind", "velocity": <vector>})",
      R"({"type": "turbulence", "strength": <value>, "space": <space>})",
      R"({"type": "vortex", "softening": 1})",
      R"({"type": "attractor", "position": <vector>, "softening": 1})",
      R"({"type": "spring", "stiffness": <value>})", R"({"type": "speed_limit", "max": <#>})",
      R"({"type": "custom", "force": <vector>})",
      R"({"type": "gravitation", "strength": 0.01, "softening": 1})"}},
    {"collider", {"", "", R"({"type": "plane", "position": [0, -3, 0], "restitution": <#>})"}},
    {"render",
     {R"("billboard")", R"({"type": "point", "blend": "additive"})", R"(["sphere", {"scale": <value>}])",
      R"({"type": "trail", "segments": 2})",
      R"({"type": "ring", "arc": <value>, "pixel": {"dissolve": {"amount": <value>}}})",
      R"(["ribbon", "light"])"}},
    {"color",
     {R"("#f80")", R"([<value>, <value>, 1])", R"({"curve": [[0, "#fff"], [1, "#08F0"]]})",
      R"({"min": "#f00", "max": [0, 2, 1]})"}},
    {"vector",
     {"[0, <#>, 0]", "[<value>, 0, <value>]", R"({"min": -1, "max": [1, <#>, 1]})",
      R"-("vec3(<term>, 0, <term>).zxy")-"}},
    {"value",
     {"<#>", R"({"min": 0.1, "max": <value>})", R"({"choose": [<value>, <value>], "weights": [1, <#>]})",
      R"({"curve": [[0, <value>], [0.7, <value>]], "interpolation": "smooth"})", R"-("0.1 + abs(<term>)")-"}},
    {"term",
     {"<#>", "life", "time", "k", "position.x", "random()", "named", "stored",
      "sample(noise, vec2(<term>, 0.3) / 9).r", "sin(<term>)", "(<term> * <term>)", "(<term> - <term>)",
      "tanh(length(velocity))", "mix(<term>, <term>, life)", "noise(<term>)", "<term> / (1 + exp(-age))",
      "(index > 1 ? <term> : <term>)"}}};

Grammar grammar_for(EffectFeatures features) {
    Grammar grammar = full_grammar;
    const auto remove = [&](const char* symbol, const char* word) {
        std::erase_if(grammar.at(symbol),
                      [&](const std::string& rule) { return rule.find(word) != std::string::npos; });
    };
    if (features != EffectFeatures::all) {
        remove("force", "gravitation");
        remove("parent", "parent");
        remove("render", "ribbon");
    }
    if (features == EffectFeatures::closed_form) {
        grammar.at("force") = {R"("gravity")", R"({"type": "drag", "linear": <launch>})",
                               R"({"type": "wind", "velocity": [<launch>, 0, <#>]})",
                               R"({"type": "custom", "force": [0, <launch>, <launch>]})"};
        grammar.at("spin") = {"<launch>"};
        grammar.at("event") = grammar.at("collider") = grammar.at("stepped") = {""};
        remove("space", "local"); // The emitter rotates, so world forces would vary in its local space.
        remove("mass", "age");
        remove("render", "trail");
    }
    return grammar;
}

std::string expand(const Grammar& grammar, const std::string& name, int depth, std::mt19937& random) {
    constexpr int max_depth = 6;
    if (name == "#")
        return fmt::format("{:.4f}", 0.2 + static_cast<double>(random() % 9973) / 9973);
    const std::vector<std::string>& rules = grammar.at(name);
    std::string text = rules[depth < max_depth ? random() % rules.size() : 0];
    for (size_t at = text.find('<'); at != std::string::npos; at = text.find('<', at)) {
        const size_t length = text.find('>', at) - at;
        text.replace(at, length + 1, expand(grammar, text.substr(at + 1, length - 1), depth + 1, random));
    }
    return text;
}

} // namespace

std::string random_effect(uint32_t seed, EffectFeatures features) {
    std::mt19937 random(seed);
    Grammar grammar = grammar_for(features);
    grammar.at(seed % 2 == 0 ? "parent"
                             : "event") = {""}; // An event cannot spawn in an emitter with a parent.
    return expand(grammar, "effect", 0, random);
}

} // namespace mote::test
