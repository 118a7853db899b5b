// Named values, attributes, contact variables, and textures that are sampled per particle.
#include "assets/image.hpp"
#include "format/limits.hpp"
#include "support/harness.hpp"

#include <fmt/core.h>

#include <cmath>
#include <set>

namespace mote::test {
namespace {

std::vector<float> attributes_at(Run& run, double time) {
    std::vector<float> values;
    run.player.seek(time);
    run.player.particles(0, &values);
    return values;
}

BACKEND_TEST(
    "a named value may have any form, and may use names that are declared after it or on the effect") {
    Run run(one_emitter(R"("bursts": [{"count": 1}], "lifetime": 2, "speed": 0, "offset": "sum",
        "let": {"sum": ["ramp", "twice", "only"], "ramp": {"curve": [[0, 0], [1, 8]]}, "only": {"choose": [7]}})",
                        R"("let": {"twice": "2 * k + age"}, "parameters": {"k": {"default": 3}})"));
    CHECK(position(run.only(0.5)) == near(Vec(2, 6.5, 7)));
    run.set(0, 1);
    CHECK(position(run.only(1)) == near(Vec(4, 3, 7)));
}

BACKEND_TEST("a random number in a named value is the same wherever one particle uses the name") {
    Run run(
        one_emitter(R"-("bursts": [{"count": 50}], "let": {"r": {"min": 1, "max": 2}, "s": "random(1, 2)"},
        "lifetime": "r", "speed": 0, "size": "r", "offset": ["r", "s", "s"])-"));
    std::set<float> different;
    for (const ParticleState& p : run.at(0.5)) {
        CHECK(
            (p.lifetime == near(p.size[0]) && p.position[0] == p.size[0] && p.position[1] == p.position[2]));
        different.insert({p.position[0], p.position[1]});
    }
    CHECK(different.size() == 100);
}

BACKEND_TEST("a declared name hides a built-in name that is newer than the format") {
    for (const char* name : {"uv", "normal", "color", "parent", "dt", "hits", "view", "sample"})
        CHECK(Run(one_emitter(fmt::format(R"("bursts": [{{"count": 1}}], "size": "{}")", name),
                              fmt::format(R"("parameters": {{"{}": {{"default": 3}}}})", name)))
                  .only(0.5)
                  .size[0] == 3);
}

BACKEND_TEST("an attribute keeps its value from birth, and has a column for each component") {
    Run run(one_emitter(R"-("bursts": [{"count": 2}], "size": "tag.y",
        "attributes": {"tag": {"birth": "vec2(index, 5 + time)"}, "one": {"birth": 1}})-"));
    CHECK(run.player.program().emitters[0].custom_columns ==
          std::vector<std::string>{"tag.x", "tag.y", "one"});
    CHECK(attributes_at(run, 0.5) == std::vector<float>{0, 5, 1, 1, 5, 1});
    CHECK(run.at(0.5)[1].size[0] == 5);
}

BACKEND_TEST("an attribute's steps add up to the particle's age, with or without substeps",
             stateful_backends) {
    for (const char* forces : {"", R"({"type": "spring", "stiffness": 90000})"}) {
        Run run(one_emitter(fmt::format(R"-("rate": 7, "lifetime": 9, "forces": [{}],
            "attributes": {{"heat": {{"birth": 1, "step": "heat * exp(-2 * dt)"}}}})-",
                                        forces)));
        const std::vector<float> heat = attributes_at(run, 1.5);
        const std::vector<ParticleState> particles = run.at(1.5);
        REQUIRE(particles.size() == 10);
        for (size_t i = 0; i < particles.size(); ++i)
            CHECK(heat.at(i) == near(std::exp(-2 * particles[i].age), 1e-4));
    }
}

BACKEND_TEST("every attribute's step sees the values from before the step", stateful_backends) {
    Run run(one_emitter(R"("bursts": [{"count": 1}],
        "attributes": {"a": {"birth": 0, "step": "b"}, "b": {"birth": 1, "step": "a + b"}})"));
    CHECK(attributes_at(run, 10.0 / 60) == std::vector<float>{55, 89}); // Fibonacci numbers.
}

BACKEND_TEST("contact variables count the bounces of a ball, and tell when it rests", stateful_backends) {
    // The ball falls for 1 s. Its flights then take 1 s, 0.5 s and so on, and it rests from 3 s on.
    Run run(one_emitter(R"("bursts": [{"count": 1}], "lifetime": 9, "speed": 0, "position": [0, 1, 0],
        "forces": [{"type": "gravity", "acceleration": [0, -2, 0]}], "colliders": [{"type": "plane", "restitution": 0.5}],
        "color": ["hits", "touching", "contact_normal.y"])"));
    const auto contacts = [&](double time) {
        const std::array<float, 4> color = run.only(time).color;
        return Vec(color[0], color[1], color[2]);
    };
    CHECK(contacts(0.9) == near(Vec(0, 0, 0)));
    CHECK(contacts(1.5) == near(Vec(1, 0, 1)));
    CHECK(contacts(2.25) == near(Vec(2, 0, 1)));
    const Vec at_rest = contacts(4);
    CHECK((at_rest.x >= 4 && at_rest.y == 1 && at_rest.z == 1));
    CHECK(contacts(5) == near(at_rest));
}

BACKEND_TEST("a texture is sampled per particle with its filter, wrap, colour space and straight alpha") {
    const TemporaryFolder folder;
    const std::array<uint8_t, 16> texels{255, 0, 0, 255, 0, 255, 0, 255, 0, 0, 255, 255, 128, 128, 128, 51};
    folder.write("t.png", encode_png(2, 2, 4, texels.data()));
    const auto sampled = [&](const char* settings, double u, double v) {
        // With `index`, the coordinates are not uniform, so the back end does the lookup and not the host.
        Run run(one_emitter(
                    fmt::format(R"-("bursts": [{{"count": 1}}], "color": "sample(t, vec2({} + index, {}))")-",
                                u, v),
                    fmt::format(R"("textures": {{"t": {{"file": "t.png", {}}}}})", settings)),
                folder.path("e.json"));
        return run.only(0).color;
    };
    const auto rgb = [](const std::array<float, 4>& color) { return Vec(color[0], color[1], color[2]); };
    CHECK(rgb(sampled("", 0.25, 0.25)) == near(Vec(1, 0, 0), 1e-3));
    CHECK(rgb(sampled("", 0.375, 0.25)) == near(Vec(0.75, 0.25, 0), 1e-3));
    CHECK(rgb(sampled(R"("filter": "nearest")", 0.375, 0.25)) == near(Vec(1, 0, 0), 1e-3));
    CHECK(rgb(sampled("", -0.75, 1.75)) == near(Vec(0, 0, 1), 1e-3));
    CHECK(rgb(sampled(R"("wrap": "clamp")", 7.25, -3)) == near(Vec(0, 1, 0), 1e-3));
    CHECK(rgb(sampled(R"("wrap": "mirror")", 1.25, -0.25)) == near(Vec(0, 1, 0), 1e-3));
    CHECK(rgb(sampled(R"("region": [0, 0.5, 0.5, 0.5])", 0.9, 0.1)) == near(Vec(0, 0, 1), 1e-3));
    CHECK(rgb(sampled("", 0.75, 0.75)) == near(Vec(0.21586), 1e-3));
    CHECK(rgb(sampled(R"("color_space": "linear")", 0.75, 0.75)) == near(Vec(128 / 255.0), 1e-3));
    CHECK(sampled("", 0.75, 0.75)[3] == near(0.2, 1e-3));
}

BACKEND_TEST("the built-in noise textures tile, and span most of the range from 0 to 1") {
    for (const char* name : {"clouds", "cells", "streaks", "flow"}) {
        INFO(std::string(name));
        // Each particle compares the two sides of both seams, and reads one point inside.
        Run run(one_emitter(
            R"-("bursts": [{"count": 400}], "speed": 0, "let": {"s": "index / 400"}, "offset": [
            "sample(t, vec2(0, s)).r - sample(t, vec2(1, s)).r", "sample(t, vec2(s, 0)).r - sample(t, vec2(s, 1)).r",
            "sample(t, vec2(s, fract(37 * s))).r"])-",
            fmt::format(R"("textures": {{"t": {{"file": "builtin:{}", "wrap": "clamp"}}}})", name)));
        double seam = 0, lowest = 1, highest = 0;
        for (const ParticleState& p : run.at(0)) {
            seam += (std::abs(p.position[0]) + std::abs(p.position[1])) / 800;
            lowest = std::min(lowest, position(p).z);
            highest = std::max(highest, position(p).z);
        }
        CHECK(seam < 0.08); // Unrelated texels would differ by a third on average.
        CHECK((lowest >= 0 && lowest < 0.25 && highest > 0.75 && highest <= 1));
    }
}

TEST_CASE("a mistake in a name gets one error, with its position and a suggestion") {
    struct Mistake {
        const char *members, *pointer, *code, *message, *help;
    };
    for (const Mistake& mistake : std::vector<Mistake>{
             {R"("let": {"a": "b", "b": "2 * a"}, "size": "a")", "let/a", "name_cycle", "a -> b -> a",
              "attributes"},
             {R"("size": "uv.x")", "size", "misplaced_name", R"("uv" is not available)", "`pixel`"},
             {R"("let": {"a": "texel.r"}, "size": "a")", "size", "misplaced_name", R"("a" uses "texel")",
              "`pixel`"},
             {R"("size": "dt")", "size", "misplaced_name", R"("dt")", "`step`"},
             {R"("size": "parent.age")", "size", "misplaced_name", R"("parent")", "has a `parent`"},
             {R"("let": {"heat": 1}, "size": "heta * heat")", "size", "unknown_name", "heta", R"("heat")"},
             {R"-("size": "sample(mask, position.xz).r")-", "size", "unknown_name", "mask", "textures"},
             {R"("let": {"age": 1})", "let/age", "bad_name", "built-in", "Rename"},
             {R"("let": {"a": 1}, "attributes": {"a": {"birth": 1}}, "size": "a")", "a", "repeated_name",
              "already", "Rename"},
             {R"("attributes": {"a": {"birth": 1, "step": [1, 2]}})", "a/step", "expression_type", "vec2",
              "same size"},
             {R"("render": {"pixel": {"uv": "texel.xy"}})", "pixel/uv", "misplaced_name", "texel",
              "coordinates"},
             {R"("render": {"type": "ring", "vertex": {"offset": "normal * scene_gap"}})", "vertex/offset",
              "misplaced_name", "scene_gap", "`pixel`"}}) {
        INFO(std::string(mistake.members));
        Compilation result =
            compile_text(one_emitter(std::string(R"("rate": 1, )") + mistake.members), "e.json");
        std::erase_if(result.diagnostics, [](const SourceDiagnostic& found) { return !found.is_error(); });
        REQUIRE(result.diagnostics.size() == 1);
        const SourceDiagnostic& found = result.diagnostics[0];
        INFO(found.pointer, ": ", found.message, " ", found.help);
        CHECK(info(found.code).name == std::string(mistake.code));
        CHECK(found.pointer.ends_with(mistake.pointer));
        CHECK(found.message.find(mistake.message) != std::string::npos);
        CHECK(found.help.find(mistake.help) != std::string::npos);
    }
    CHECK(codes_of(one_emitter(R"("rate": 1, "let": {"a": 1})")) == "unused_name");
}

TEST_CASE("a chain of names compiles in linear work up to the limit of its depth") {
    const auto chain = [](size_t length) {
        std::string names = R"("n0": "age")";
        for (size_t i = 1; i < length; ++i) // Expanding every use would take 2 to the power of `length`.
            names += fmt::format(R"-(, "n{0}": "sin(n{1}) * cos(n{1})")-", i, i - 1);
        return one_emitter(fmt::format(R"("rate": 1, "let": {{{}}}, "size": "n{}")", names, length - 1));
    };
    CHECK(codes_of(chain(limits::name_depth)).empty());
    CHECK(codes_of(chain(limits::name_depth + 2)).starts_with("limit_exceeded"));
}

} // namespace
} // namespace mote::test
