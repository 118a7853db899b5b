#include "effect/effect.hpp"
#include "format/text.hpp"
#include "format/unicode.hpp"
#include "support/harness.hpp"

#include <fmt/core.h>
#include <mote/mote.hpp>

#include <array>

namespace mote::test {
namespace {

struct NameSpellings {
    const char* nfc;
    const char* other;
};

// Canonical equivalents from the Unicode Character Database: a Latin accent, a Hangul syllable, a kana
// voicing mark, two marks out of canonical order, the angstrom sign, and an accent written as a JSON escape.
constexpr std::array<NameSpellings, 6> name_spellings{{{"fum\u00E9e", "fume\u0301e"},
                                                       {"\uBD88", "\u1107\u116E\u11AF"},
                                                       {"\u30AC\u30B9", "\u30AB\u3099\u30B9"},
                                                       {"\u1EC7", "e\u0302\u0323"},
                                                       {"\u00C5", "\u212B"},
                                                       {"\u00E9", "e\\u0301"}}};

std::string random_burst_named(const std::string& name) {
    return one_emitter(R"("bursts": [{"count": 1}], "spread": 180, "name": ")" + name + '"');
}

TEST_CASE("equivalent Unicode spellings of a name give the same particles") {
    const TemporaryFolder folder;
    folder.write("child.json", random_burst_named("child"));
    const auto placed_as = [](const std::string& name) {
        return R"({"effects": [{"file": "child.json", "name": ")" + name + R"("}]})";
    };
    const auto first_velocity = [&](const std::string& effect) {
        return velocity(Run(effect, folder.path("parent.json")).only(0));
    };
    for (const NameSpellings& name : name_spellings) {
        INFO(std::string(name.nfc));
        CHECK(first_velocity(random_burst_named(name.other)) == first_velocity(random_burst_named(name.nfc)));
        CHECK(first_velocity(random_burst_named(name.other)) != first_velocity(random_burst_named("x")));
        CHECK(first_velocity(placed_as(name.other)) == first_velocity(placed_as(name.nfc)));
        CHECK(first_velocity(placed_as(name.other)) != first_velocity(placed_as("x")));
        CHECK(compiled(placed_as(name.other), folder.path("parent.json"))->emitters.at(0).name ==
              name.nfc + std::string("/child"));
    }
}

TEST_CASE("an NFC name is hashed exactly as it is written") {
    // The ligature and the full-width letter would change under NFKC, and the capital under case folding.
    for (const char* name : {"flame", "Fum\u00E9e", "\uFB01re", "\uFF21"}) {
        Diagnostics diagnostics;
        const auto effect =
            read_effect(std::make_shared<const Source>("", random_burst_named(name)), diagnostics);
        CHECK(effect.value().emitters.at(0).salt == hash_text(name, hash_text("emitters")));
    }
}

TEST_CASE("equivalent Unicode spellings are one name in events and in duplicate checks") {
    const TemporaryFolder folder;
    folder.write("child.json", random_burst_named("child"));
    for (const NameSpellings& name : name_spellings) {
        for (const auto& [a, b] : {std::pair(name.nfc, name.other), std::pair(name.other, name.nfc)}) {
            CHECK(
                codes_of(
                    fmt::format(
                        R"({{"emitters": [{{"name": "{}"}}, {{"rate": 1, "events": [{{"on": "death", "emitter": "{}"}}]}}]}})",
                        a, b))
                    .empty());
            CHECK(codes_of(fmt::format(R"({{"emitters": [{{"name": "{}"}}, {{"name": "{}"}}]}})", a, b)) ==
                  "repeated_name");
            CHECK(
                codes_of(
                    fmt::format(
                        R"({{"effects": [{{"file": "child.json", "name": "{}"}}, {{"file": "child.json", "name": "{}"}}]}})",
                        a, b),
                    folder.path("parent.json")) == "repeated_name");
        }
    }
    for (const char* name : {"\u00E9", "e\u0301"})
        CHECK(codes_of(fmt::format(R"({{"parameters": {{"{}": {{"default": 1}}}}}})", name)) == "bad_name");
}

TEST_CASE("the API finds an emitter by either spelling of its name") {
    const std::array spellings{"fum\u00E9e", "fume\u0301e"};
    for (const char* in_file : spellings) {
        const Effect effect = Effect::parse(one_emitter(fmt::format(R"("name": "{}")", in_file)));
        CHECK(effect.emitter_names().at(0) == spellings[0]);
        World world;
        Instance instance = world.add(effect);
        for (const char* in_call : spellings)
            instance.burst(in_call, 3);
        world.update(0.1F);
        CHECK(instance.live_count() == 6);
        CHECK_THROWS_AS(instance.burst("fumee", 1), std::invalid_argument);
    }
}

TEST_CASE("normalisation skips a run of more than 64 combining marks") {
    std::string marks;
    for (int i = 0; i < 63; ++i)
        marks += "\u0301";
    CHECK(to_nfc("e\u0301" + marks) == "\u00E9" + marks);
    CHECK(to_nfc("e\u0301\u0301" + marks) == "e\u0301\u0301" + marks);
}

} // namespace
} // namespace mote::test
