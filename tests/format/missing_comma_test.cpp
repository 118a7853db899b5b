#include "format/files.hpp"
#include "format/json.hpp"
#include "support/harness.hpp"

#include <fmt/core.h>

#include <array>
#include <cctype>

namespace mote::test {
namespace {

struct RecoveredJson {
    std::optional<Json> json;
    std::vector<SourceDiagnostic> errors;
};

RecoveredJson recover_json(const std::string& text) {
    Diagnostics diagnostics;
    auto json = parse_json_with_recovery(std::make_shared<const Source>("test.json", text), diagnostics);
    return {std::move(json), diagnostics.sorted()};
}

bool names_missing_comma(const SourceDiagnostic& error) {
    return error.code == Code::syntax && error.message.starts_with("a comma is missing");
}

// Checks that the only error in `before + after` is a missing comma between the two. `before` is ASCII.
void check_comma_is_missing(const std::string& before, const std::string& after) {
    INFO(before, "<here>", after);
    const RecoveredJson result = recover_json(before + after);
    REQUIRE(result.errors.size() == 1);
    const SourceDiagnostic& error = result.errors[0];
    CHECK(names_missing_comma(error));
    CHECK(error.line == 1 + std::ranges::count(before, '\n'));
    CHECK(error.column == static_cast<int>(before.size() - before.rfind('\n')));
    CHECK(error.help.ends_with(fmt::format("at line {}, column {}.", error.line, error.column)));
    CHECK(result.json.has_value());
}

TEST_CASE("a missing comma is located between any two kinds of value, across lines and comments") {
    const std::array<std::string, 13> values{"1",     "-2.5", "3e2",    "0",  R"("a")", R"("\":")",   "true",
                                             "false", "null", "[1, 2]", "[]", "{}",     R"({"k": 1})"};
    for (const char* gap : {"", " ", "\n  ", "\r\n\t", " // one, two\n", "/* ,\n */"}) {
        for (const std::string& first : values) {
            check_comma_is_missing("{\n\"\": " + first, gap + std::string(R"("b" : 2})"));
            for (const std::string& second : values) {
                const bool joins_digits =
                    *gap == '\0' && std::isdigit(first.back()) != 0 && std::isdigit(second[0]) != 0;
                if (!joins_digits)
                    check_comma_is_missing("[\n" + first, gap + second + "]");
            }
        }
    }
}

TEST_CASE("removing any one comma from an effect reports that comma") {
    const std::string text = read_file(source_path("assets/starter/effect.json"), 1 << 20).bytes;
    int removed = 0;
    for (size_t at = text.find(','); at != std::string::npos; at = text.find(',', at + 1)) {
        const size_t comment = text.rfind("//", at);
        if (comment != std::string::npos && text.find('\n', comment) > at)
            continue;
        check_comma_is_missing(text.substr(0, at), text.substr(at + 1));
        CHECK(codes_of(std::string(text).erase(at, 1)) == "syntax");
        ++removed;
    }
    CHECK(removed > 30);
}

TEST_CASE("parsing continues after missing commas, and later positions stay exact") {
    const RecoveredJson result = recover_json(R"({"a":[1-2"x"{}]"b":0,5'c':true})");
    std::vector<int> columns;
    columns.reserve(result.errors.size());
    for (const SourceDiagnostic& error : result.errors)
        columns.push_back(error.column);
    CHECK(columns == std::vector{8, 10, 13, 16, 22, 23, 23});
    REQUIRE(result.json);
    CHECK(result.json->find("a")->children.at(1).number == -2);
    CHECK(result.json->find("b")->number == 0.5);
    CHECK(result.json->find("c")->offset == 26);
    CHECK(result.errors.at(2).help == R"(Add the missing comma after "x", at line 1, column 13.)");
}

TEST_CASE("other syntax errors are not reported as a missing comma") {
    const std::vector<std::pair<const char*, const char*>> cases{
        {R"({"a" "b": 1})", "Add a colon"},
        {R"({"" "b": 1})", "Add a colon"},
        {R"({"a": 1 2})", "unexpected"},
        {R"({"a": "b, "c": 1})", "unexpected"},
        {R"({"a": "b"", "c": 1})", "unexpected"},
        {R"({"a": 1; "b": 2})", "semicolon"},
        {R"({"a": [1 "b": 2})", "The [ on line 1 is still open"},
        {"[007]", "leading zero"},
        {"[1 000]", "unexpected"},
        {"[0.5.5]", "not a JSON number"},
        {"[1 - 2]", "not a JSON number"},
        {"[2s]", "unexpected"},
        {"[1,, 2]", "Write a value"},
        {"{} {}", "after the end"}};
    for (const auto& example : cases) {
        const SourceDiagnostic error = recover_json(example.first).errors.at(0);
        INFO(to_text(error));
        CHECK(!names_missing_comma(error));
        CHECK(to_text(error).find(example.second) != std::string::npos);
    }
}

} // namespace
} // namespace mote::test
