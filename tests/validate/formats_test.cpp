#include "validate/project.hpp"

#include <algorithm>

namespace mote::test {
namespace {

const std::string special_name = "a,b: 100%\n::error::<é&\"\x1B>.json";

// Holds a nested file with an error and special characters in its name and text, a file with a warning, and a
// valid file.
struct MixedProject : Project {
    MixedProject() {
        write(special_name, R"({"{0}[x](1)\n]]>%0A\u001b\uffff": 1})");
        write("top.json", "{\"effects\": [\n{\"file\": " + nlohmann::json(special_name).dump() + "}]}");
        write("warned.json", one_emitter(""));
        write("valid.json", valid_effect);
    }
    static std::vector<std::string> files(const std::vector<std::string>& more = {}) {
        std::vector<std::string> arguments{"./top.json", "warned.json", "valid.json"};
        arguments.insert(arguments.end(), more.begin(), more.end());
        return arguments;
    }
};

TEST_CASE("text is coloured on a terminal, unless NO_COLOR is set") {
    const MixedProject project;
    const auto on_terminal = [&](const char* no_color) {
        return run({"env", "-C", project.path(), "TERM=xterm", no_color, "MOTE=" + program_path("mote"),
                    "script", "-qec", "\"$MOTE\" validate warned.json </dev/null", "/dev/null"})
            .output;
    };
    CHECK(contains(on_terminal("NO_COLOR="), "\x1B[1;33mwarning:\x1B[0m"));
    CHECK(contains(on_terminal("NO_COLOR=1"), "warned.json:1:15: warning: the emitter"));
    CHECK(contains(project.validate({"warned.json", "--color", "always"}).output, "\x1B["));

    const std::string piped = project.validate(MixedProject::files()).output;
    CHECK(!contains(piped, "\x1B"));
    CHECK(!contains(piped, "\n::"));
}

TEST_CASE("JSON output gives the exact file and include chain of a nested error") {
    const auto error = MixedProject().report(MixedProject::files()).at("files")[0].at("diagnostics")[0];
    CHECK(error.at("path") == "./" + special_name);
    CHECK(error.at("pointer") == "/{0}[x](1)\n]]>%0A\x1B\uFFFF");
    CHECK(error.at("chain") ==
          nlohmann::json::parse(
              R"([{"path": "./top.json", "pointer": "/effects/0/file", "line": 2, "column": 10}])"));
}

TEST_CASE("GitHub output has one workflow command per diagnostic") {
    const Outcome outcome = MixedProject().validate(MixedProject::files({"--format", "github"}));
    CHECK(outcome.status == 1);
    CHECK(std::count(outcome.output.begin(), outcome.output.end(), '\n') == 3);
    CHECK_MESSAGE(outcome.output.starts_with(
                      "::error file=a%2Cb%3A "
                      "100%25%0A%3A%3Aerror%3A%3A<é&\"\uFFFD>.json,line=1,col=2,title=unknown_key::"
                      "unknown key \"{0}[x](1)\uFFFD]]>%250A\uFFFD\uFFFD\" in the effect%0A"),
                  outcome.output);
    CHECK(contains(
        outcome.output,
        "%0APlaced by ./top.json:2:10\n::warning file=warned.json,line=1,col=15,title=never_emits::"));
}

TEST_CASE("SARIF output has URIs for paths, and escapes placeholders and links in a file's text") {
    const MixedProject project;
    const auto log = project.report(MixedProject::files(), "sarif");
    CHECK(log.at("version") == "2.1.0");
    const auto &sarif_run = log.at("runs").at(0), &error = sarif_run.at("results").at(0);
    CHECK(sarif_run.at("columnKind") == "unicodeCodePoints");
    CHECK(sarif_run.at("artifacts").size() == 3);
    for (const auto& result : sarif_run.at("results"))
        CHECK(
            sarif_run.at("tool").at("driver").at("rules").at(result.at("ruleIndex").get<size_t>()).at("id") ==
            result.at("ruleId"));
    CHECK(error.at("level") == "error");
    CHECK(sarif_run.at("results").at(1).at("level") == "warning");
    CHECK(error.at("message").at("text").get<std::string>().starts_with("unknown key \"{{0}}[x] (1)"));
    CHECK(error.at("locations").at(0).at("physicalLocation") ==
          nlohmann::json::parse(R"({"region": {"startLine": 1, "startColumn": 2},
        "artifactLocation": {"uri": "a%2Cb%3A%20100%25%0A%3A%3Aerror%3A%3A%3C%C3%A9%26%22%1B%3E.json", "uriBaseId": "%SRCROOT%"}})"));
    CHECK(error.at("relatedLocations").at(0).at("physicalLocation").at("artifactLocation").at("uri") ==
          "top.json");

    const auto clean = project.report({project.path("valid.json")}, "sarif").at("runs").at(0);
    CHECK(clean.at("results") == nlohmann::json::array());
    CHECK(clean.at("artifacts").at(0).at("location") ==
          nlohmann::json{{"uri", "file://" + project.path("valid.json")}});
}

TEST_CASE("JUnit output is XML with one test case per file, which fails if the file does") {
    const MixedProject project;
    const auto query = [&](const std::vector<std::string>& arguments, const std::string& xpath) {
        const Outcome result = run(
            {"xmllint", "--xpath", xpath, project.write("report.xml", project.validate(arguments).output)});
        REQUIRE_MESSAGE(result.status == 0, result.errors);
        return result.output.substr(0, result.output.find_last_not_of('\n') + 1);
    };
    const std::string counts = "concat(//testsuite/@tests, count(//testcase), //testsuite/@failures, "
                               "count(//failure), count(//testcase/system-out))";
    CHECK(query(MixedProject::files({"--format", "junit"}), counts) == "33111");
    CHECK(query(MixedProject::files({"--format", "junit", "--strict"}), counts) == "33220");
    CHECK(query({special_name, "--format", "junit"}, "concat(//testcase/@name, ' ', //failure/@type)") ==
          "a,b: 100%\uFFFD::error::<é&\"\uFFFD>.json unknown_key");
}

TEST_CASE("an emitter's name cannot inject a formula into CSV or code into a shader") {
    const Project project;
    const auto with_name = [&](const std::string& name) {
        return project.write(
            "e.json", one_emitter(R"("bursts": [{"count": 1}], "name": )" + nlohmann::json(name).dump()));
    };
    const std::vector<std::pair<std::string, std::string>> cases{{"@a", "'@a,"},
                                                                 {" =1", "' =1,"},
                                                                 {"＝1", "'＝1,"},
                                                                 {"a;=1", "\"a;=1\","},
                                                                 {"a\n=1\r", "\"a\n=1\uFFFD\","},
                                                                 {"a-b", "a-b,"}};
    for (const auto& example : cases)
        CHECK(contains(run({"mote", "dump", with_name(example.first), "--time", "0"}).output,
                       "b,a\n" + example.second));

    const std::string shaders =
        run({"mote", "inspect", with_name("*/\n#error injected"), "--emit", "glsl"}).output;
    CHECK(contains(shaders, "#version"));
    CHECK(!contains(shaders, "injected"));
}

} // namespace
} // namespace mote::test
