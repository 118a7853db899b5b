#include "format/files.hpp"
#include "format/json.hpp"
#include "format/text.hpp"
#include "support/harness.hpp"

#include <fmt/core.h>

#include <sys/stat.h>

#include <random>

namespace mote::test {
namespace {

SourceDiagnostic only_diagnostic(const std::string& effect) {
    const std::vector<SourceDiagnostic> diagnostics = compile_text(effect, "test.json").diagnostics;
    if (diagnostics.size() != 1)
        throw std::runtime_error("not one diagnostic, but: " + codes_of(effect));
    return diagnostics.front();
}

std::string repeated(const std::string& text, size_t times) {
    std::string all;
    for (size_t i = 0; i < times; ++i)
        all += text;
    return all;
}

TEST_CASE("each error has its own code, and causes no follow-on error") {
    const std::vector<std::pair<std::string, const char*>> cases{
        {R"({"emitters": [{"rate": 50}]})", ""},
        {"{}", ""},
        {"", "syntax"},
        {R"({"emitters": [,]})", "syntax"},
        {"[]", "wrong_type"},
        {repeated("[", 65), "limit_exceeded"},
        {R"({"name": [)" + repeated("0,", 1'048'576) + "]}", "limit_exceeded"},
        {R"({"parameters": {")" + repeated("k", 1025) + R"(": {"default": 1}}})", "limit_exceeded"},
        {one_emitter(R"("name": ")" + repeated("k", 1025) + '"'), "limit_exceeded"},
        {R"({"version": 2, "novelty": 1})", "unsupported_version"},
        {R"({"emitters": [)" + repeated("{},", 1025) + "]}", "limit_exceeded"},
        {R"({"emitters": [{"name": "a"}, {"name": "a"}]})", "repeated_name"},
        {R"({"emitters": [{"name": "1"}, {}]})", "repeated_name"},
        {R"({"forces": [{"type": "drag", "linear": "oops"}]})", "unknown_name"},
        {R"({"steps_per_second": 10001})", "out_of_range"},
        {R"({"steps_per_second": 59.5})", "wrong_type"},
        {R"({"parameters": {"time": {"default": 1}, "a b": {"default": 1}}})", "bad_name bad_name"},
        {R"({"parameters": {"a": {"default": 5, "max": 3}}})", "out_of_range"},
        {R"({"scene": {"camera": {"fov": 30, "height": 2}}})", "conflicting_keys"},
        {one_emitter(R"("rate": "a * 2")", R"("parameters": {"a": {"default": "much"}})"), "wrong_type"},
        {one_emitter(R"("colour": "#fff")"), "unknown_key"},
        {one_emitter(R"("rate": 1, "rate": 2)"), "repeated_key"},
        {one_emitter(R"("rate": -1)"), "out_of_range"},
        {one_emitter(R"("rate": true)"), "wrong_type"},
        {one_emitter(R"("mass": 0)"), "out_of_range"},
        {one_emitter(R"("speed": 1e39)"), "out_of_range"},
        {one_emitter(R"("bursts": [{}])"), "missing_key"},
        {one_emitter(R"("bursts": [{"cuont": 3}])"), "unknown_key"},
        {one_emitter(R"("forces": [{"strength": 1}])"), "missing_key"},
        {one_emitter(R"("forces": [{"type": "gravty", "anything": 1}])"), "unknown_choice"},
        {one_emitter(R"("color": "#12345")"), "bad_color"},
        {one_emitter(R"("size": {"min": 2, "max": 1})"), "bad_value"},
        {one_emitter(R"("size": {"min": 2})"), "missing_key"},
        {one_emitter(R"("size": {"curve": [[1, 0], [0, 1]]})"), "bad_value"},
        {one_emitter(R"("size": {"choose": [1, 2], "weights": [1]})"), "bad_value"},
        {one_emitter(R"("size": "1 +")"), "expression_syntax"},
        {one_emitter(R"("size": "position")"), "expression_type"},
        {one_emitter(R"("size": "position.w")"), "expression_type"},
        {one_emitter(R"-("size": "sin(1, 2)")-"), "expression_type"},
        {one_emitter(R"-("size": "sine(1)")-"), "unknown_name"},
        {one_emitter(R"("rate": "age")"), "misplaced_name"},
        {one_emitter(R"-("speed": "lifetime", "lifetime": "length(velocity)")-"), "misplaced_name"},
        {one_emitter(R"("speed": "1 / 0")"), "not_finite"},
        {one_emitter(R"("speed": ")" + repeated("(", 65) + "1" + repeated(")", 65) + '"'), "limit_exceeded"},
        {one_emitter(R"("speed": ")" + repeated("1+", 2048) + "1\""), "limit_exceeded"},
        {one_emitter(R"("rate": ")" + repeated("1+", 2047) + "1\""), ""},
        {one_emitter(R"("rate": 1e9)"), "limit_exceeded"},
        {one_emitter(R"("rate": 1e9, "capacity": 10)"), "dropped_births"},
        {R"({"emitters": [)" + repeated(R"({"rate": 1.5e7},)", 5) + "]}", "limit_exceeded"},
        {one_emitter(R"("loop": true, "duration": 0)"), "out_of_range"},
        {one_emitter(R"("duration": 1, "bursts": [{"time": 2, "count": 1}])"), "no_effect"},
        {one_emitter(R"("render": {"texture": "nowhere.png"})"), "missing_asset"},
        {one_emitter(R"("render": {"texture": "builtin:sofft"})"), "missing_asset"},
    };
    for (const auto& example : cases) {
        INFO(example.first.substr(0, 200));
        CHECK(codes_of(example.first) == example.second);
    }
}

TEST_CASE("one run reports format and expression errors, each with its line, column and pointer") {
    const std::vector<SourceDiagnostic> errors =
        compile_text("{ /* é */ \"emitters\": [{\n"
                     "\t\"name\": \"é\", \"lifeTime\": 1,\n"
                     "  \"size\": \"\\u0031 + agee * heat\",\n"
                     "  \"forces\": [{\"type\": \"drag\", \"linear\": -1}]}]}",
                     "test.json")
            .diagnostics;
    std::vector<std::string> locations;
    locations.reserve(errors.size());
    for (const SourceDiagnostic& error : errors)
        locations.push_back(fmt::format("{}:{} {}", error.line, error.column, error.pointer));
    REQUIRE(join(locations) ==
            "2:15 /emitters/0/lifeTime, 3:21 /emitters/0/size, 3:28 /emitters/0/size, 4:41 "
            "/emitters/0/forces/0/linear");
    CHECK(errors[0].help == "Did you mean \"lifetime\"?");
    CHECK(only_diagnostic(R"({"a/b~": 1})").pointer == "/a~1b~0");
}

TEST_CASE("a syntax error has a location, and names its cause") {
    const std::vector<std::tuple<const char*, int, const char*>> cases{
        {R"({"prewarm": 1,5})", 15, "comma in it"},
        {"{“seed”: 1}", 2, "typographic"},
        {"{<<<<<<< HEAD", 2, "merge conflict"},
        {R"({"name": "a\b\c"})", 10, "invalid escape"},
        {R"({"seed": 1 "name": ""})", 11, "comma is missing"},
        {R"({"seed": 1} /* a)", 13, "never closed"},
        {R"({"seed": .5})", 10, "not a JSON number"}};
    for (const auto& [text, column, cause] : cases) {
        const SourceDiagnostic error = only_diagnostic(text);
        CHECK(error.column == column);
        CHECK_MESSAGE(error.message.find(cause) != std::string::npos, error.message);
    }
}

TEST_CASE("a file reads the same in every encoding and with every line ending") {
    const std::u16string text =
        u"// a \"remark\r\n{\"emitters\": [{\"name\": \"né€//\", /* b */ \"rate\": 1e1,},],}\r";
    std::string little, big, legacy;
    for (const char16_t unit : text) {
        little += {static_cast<char>(unit & 0xFFU), static_cast<char>(unit >> 8U)};
        big += {static_cast<char>(unit >> 8U), static_cast<char>(unit & 0xFFU)};
        legacy += static_cast<char>(unit == u'€' ? 0x80 : unit);
    }
    for (const std::string& bytes :
         {little, big, "\xFF\xFE" + little, "\xFE\xFF" + big, legacy, "\xEF\xBB\xBF" + decode_text(legacy)})
        CHECK(compiled(bytes)->emitters.at(0).name == "né€//");
    CHECK(decode_text(std::string("\xFF\xFE\x3D\xD8\x25\xDD", 6)) == "🔥");
    CHECK(only_diagnostic("{\r\r\n\"a\": 1}").line == 3);
}

TEST_CASE("a file's text cannot send control sequences to the terminal") {
    const std::string report = to_text(only_diagnostic("{\"\\u001b[2J\xE2\x80\xAE\": 1}"));
    CHECK(report.find('\x1B') == std::string::npos);
    CHECK(report.find("\xE2\x80\xAE") == std::string::npos);
}

TEST_CASE("only regular files are read") {
    const TemporaryFolder folder;
    REQUIRE(mkfifo(folder.path("pipe.png").c_str(), 0600) == 0);
    folder.write("art/text.png", "not a picture");
    CHECK(codes_of(one_emitter(R"("render": {"texture": "pipe.png"})"), folder.path("e.json")) ==
          "missing_asset");
    CHECK(codes_of(one_emitter(R"("render": {"texture": "art\\text.png"})"), folder.path("e.json")) ==
          "bad_asset");
    CHECK(compile_file(folder.path("pipe.png")).diagnostics.at(0).code == Code::unreadable_file);
    CHECK(compile_file(folder.write("big.json", std::string((16 << 20) + 1, ' '))).diagnostics.at(0).code ==
          Code::limit_exceeded);
}

TEST_CASE("every truncation of a valid file is one syntax error") {
    for (const char* name : {"effects/fireworks.json", "effects/shrine.json", "assets/starter/effect.json"}) {
        const std::string path = source_path(name), whole = read_file(path, 1 << 20).bytes;
        std::string wide = "\xFF\xFE";
        for (const char c : whole)
            wide += {c, '\0'};
        for (const std::string& bytes : {whole, wide})
            for (size_t size = 0; size <= bytes.rfind('}'); ++size)
                REQUIRE(codes_of(bytes.substr(0, size), path) == "syntax");
    }
}

TEST_CASE("a corrupted effect either compiles or gives a diagnostic") {
    const std::string path = source_path("effects/fireworks.json"), whole = read_file(path, 1 << 20).bytes;

    // Replacing whole values keeps the JSON valid, so the corruption reaches the reader and the compiler.
    const std::array values{"null", "0",    "-1",        "1e30",     "[]",          "{}",
                            "\"\"", "true", "[0, 0, 0]", "\"life\"", "{\"min\": 0}"};
    std::mt19937 random(1);
    for (int round = 0; round < 150; ++round) {
        const size_t colon = whole.find("\": ", random() % whole.size());
        if (colon == std::string::npos)
            continue;
        size_t end = colon + 3;
        for (int depth = 0, quoted = 0;
             quoted != 0 || depth > 0 || std::string_view(",}").find(whole[end]) == std::string_view::npos;
             ++end) {
            quoted ^= whole[end] == '"' ? 1 : 0;
            depth += whole[end] == '[' || whole[end] == '{'   ? 1
                     : whole[end] == ']' || whole[end] == '}' ? -1
                                                              : 0;
        }
        const Compilation result = compile_text(
            whole.substr(0, colon + 3) + values[random() % values.size()] + whole.substr(end), path);
        CHECK((result.program != nullptr || !result.diagnostics.empty()));
    }
}

CORPUS_TEST("valid JSON is never a syntax error") {
    const std::string folder = corpus_folder("jsontestsuite");
    for (const std::string& path : files_in(folder, ".json"))
        for (const SourceDiagnostic& diagnostic : compile_file(path).diagnostics)
            CHECK_MESSAGE(diagnostic.code != Code::syntax, path);
}

} // namespace
} // namespace mote::test
