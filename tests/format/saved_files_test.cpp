// Tests of text encodings, and of the typos that hand-written files contain.
#include "format/text.hpp"
#include "support/harness.hpp"

#include <fmt/core.h>

namespace mote::test {
namespace {

std::string named_emitter(const std::string& name) {
    return one_emitter(R"("rate": 1, "name": ")" + name + '"');
}

// Lists the diagnostics, each as "code line:column pointer".
std::string located_diagnostics(const std::string& effect) {
    std::vector<std::string> lines;
    for (const SourceDiagnostic& d : compile_text(effect, "test.json").diagnostics)
        lines.push_back(fmt::format("{} {}:{} {}", info(d.code).name, d.line, d.column, d.pointer));
    return join(lines);
}

// The bytes come from iconv.
TEST_CASE("Windows-1252 reads as the same text, without a warning") {
    const std::vector<std::pair<const char*, const char*>> cases{
        {"\xE9tincelle \xE0 20 \xB0", "étincelle à 20 °"},
        {"explos\xE3o, combust\xF5\x65s, a\xE7\xE3o", "explosão, combustões, ação"},
        {"\x84Gru\xDF\x93 \x96 Gr\xF6\xDF\x65", "„Gruß“ – Größe"},
        {"\xAB\xA0\xE9t\xE9\xA0\xBB c\x9Cur\x85", "«\u00A0été\u00A0» cœur…"},
        {"\xFE\xFA j\xE4\xE4 \xBF\xE9l? 5 \x80 m\xB2", "þú jää ¿él? 5 € m²"}};
    for (const auto& example : cases) {
        CHECK(codes_of(named_emitter(example.first)).empty());
        CHECK(compiled(named_emitter(example.first))->emitters.at(0).name == example.second);
    }
}

TEST_CASE("another code page gets a warning only where it would garble a string") {
    // Огонь in Windows-1251, 火焰 and 烟 in GBK, ほのお in Shift JIS, płomień in Windows-1250.
    for (const std::string bytes : {"\xCE\xE3\xEE\xED\xFC", "\xBB\xF0\xD1\xE6", "\xD1\xCC",
                                    "\x82\xD9\x82\xCC\x82\xA8", "p\xB3omie\xF1"}) {
        CHECK(codes_of(named_emitter(bytes)) == "ambiguous_encoding");
        CHECK(codes_of("// " + bytes + '\n' + named_emitter("fire")).empty());
    }
}

TEST_CASE("a stray byte does not garble the UTF-8 around it") {
    const std::string in_comment = "// caf\xE9\n" + named_emitter("né 火");
    CHECK(codes_of(in_comment).empty());
    CHECK(compiled(in_comment)->emitters.at(0).name == "né 火");
    CHECK(located_diagnostics(named_emitter("火 \xE9")) == "ambiguous_encoding 1:38 /emitters/0/name");
    CHECK(codes_of("\xEF\xBB\xBF" + named_emitter("caf\xE9")) == "ambiguous_encoding");
}

TEST_CASE("counts and colours accept every equivalent notation") {
    for (const char* count : {"1000", "1e3", "1E+3", "1000.0", "10000e-1"}) {
        const auto program =
            compiled(one_emitter(fmt::format(R"("rate": 1, "capacity": {0}, "copies": {0})", count)));
        CHECK(program->emitters.at(0).capacity.particles == 1000);
        CHECK(program->emitters.at(0).schedule.copies == 1000);
    }
    for (const char* color : {"#f80", "#F80F", "#Ff8800", "#FF8800ff"}) {
        const ParticleState p =
            Run(one_emitter(fmt::format(R"("bursts": [{{"count": 1}}], "color": "{}")", color))).only(0);
        CHECK(Vec(p.color[0], p.color[1], p.color[3]) == near(Vec(1, 0.246201, 1)));
    }
}

TEST_CASE("ambiguous text is an error that names its cause") {
    const std::vector<std::pair<const char*, const char*>> cases{
        {R"("speed": 1,5)", "comma in it"},
        {R"("lifetime": Infinity)", "no infinity"},
        {"```", "Markdown"},
        {R"("velocity": [0, 1,5, 0])", "decimal comma"},
        {R"("size": {"curve": [[0,5, 1]]})", "decimal comma"},
        {R"("rate": 1, "color": [1, 0,5, 1])", "decimal comma"},
        {R"("speed": "1,5 * time")", "decimals with a point"},
        {"\"name\": “fire”", "typographic"},
        {"\"name\": \"fire”\n", "typographic"},
        {"\"speed\": −1", "typographic dash"},
        {"\"speed\"：1", "full-width"},
        {"\"speed\": \u200B1", "invisible"},
        {"\"rate\": 1,\n<<<<<<< HEAD\n\"speed\": 1\n=======\n", "merge conflict"}};
    for (const auto& example : cases) {
        const auto found = compile_text(one_emitter(example.first), "test.json").diagnostics;
        REQUIRE_MESSAGE(found.size() == 1, std::string(example.first));
        CHECK_MESSAGE(to_text(found[0]).find(example.second) != std::string::npos, to_text(found[0]));
    }
}

TEST_CASE("the parser recovers from unambiguous typos, but stops where it would have to guess") {
    CHECK(located_diagnostics(
              "{\"emitters\": [{\n\"rate\": 1\n\"speed\": 0,5,\n'size': “agee”,\n\"colour\": 1}]}") ==
          "syntax 2:10 /emitters/0, syntax 3:12 /emitters/0, syntax 4:1 /emitters/0, syntax 4:9 "
          "/emitters/0/size, "
          "unknown_name 4:10 /emitters/0/size, unknown_key 5:1 /emitters/0/colour");
    // A closing brace is missing. Assuming a missing comma would put "rate" in the shape.
    CHECK(codes_of(R"({"emitters": [{"shape": {"type": "disc" "rate": 1}]})") == "syntax");
}

TEST_CASE("a column counts characters, and the caret allows for wide characters") {
    const SourceDiagnostic error = compile_text(R"({"name": "火焰", "x": 1})", "test.json").diagnostics.at(0);
    CHECK(error.column == 16);
    CHECK(error.caret == 17);
    std::string name;
    for (int i = 0; i < 5000; ++i)
        name += "火";
    CHECK(compile_text(R"({"name": ")" + name + R"(", "x": 1})", "test.json").diagnostics.at(0).column ==
          5014);
}

} // namespace
} // namespace mote::test
