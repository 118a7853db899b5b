#include "effect/backend.hpp"
#include "support/harness.hpp"
#include "support/process.hpp"

#include <algorithm>
#include <iterator>
#include <set>
#include <sstream>

namespace mote::test {
namespace {

using Words = std::set<std::string>;

Words words_in(const std::string& text) {
    std::istringstream stream(text);
    return {std::istream_iterator<std::string>(stream), {}};
}

// Returns the first word of each line in a section of help text. An option's comma-separated names count
// separately.
Words help_entries(const std::string& help, const std::string& heading) {
    std::istringstream lines(help.substr(help.find(heading + ":\n") + heading.size() + 2));
    std::string names;
    for (std::string line; std::getline(lines, line) && line.starts_with("  ");)
        names.append(line, 1, line.find(' ', 2) - 1);
    std::replace(names.begin(), names.end(), ',', ' ');
    return words_in(names);
}

Words commands() { return help_entries(run({"mote", "--help"}).output, "Subcommands"); }

TEST_CASE("each command's help has examples, which use only its options") {
    REQUIRE(commands().contains("render"));
    for (const std::string& command : commands()) {
        INFO(command);
        const std::string help = run({"mote", command, "--help"}).output;
        REQUIRE(contains(help, "\nExamples:\n"));
        const std::string examples = help.substr(help.find("\nExamples:\n"));
        CHECK(contains(examples, "\n  mote " + command + " "));
        for (const std::string& word : words_in(examples))
            if (word.starts_with('-'))
                CHECK_MESSAGE(help_entries(help, "Options").contains(word), word);
    }
}

// Types a line into an interactive bash, and returns the arguments that `mote` receives, one per line.
std::string type_in_bash(const std::string& keys) {
    const TemporaryFolder folder;
    folder.write("my fire.json", "");
    folder.write("script", run({"mote", "completion", "bash"}).output);
    folder.write("keys", "source ./script; mote() { printf '%s\\n' \"$@\"; }\n" + keys + "\n");
    return run({"env", "-C", folder.path(), "HOME=" + folder.path(), "INPUTRC=/dev/null", "setsid", "--wait",
                "sh", "-c", "bash --norc -i < keys"})
        .output;
}

const std::string insert_all = "\x1b*"; // Readline's Meta-*.

TEST_CASE("bash completes commands, options, choices and files") {
    CHECK(type_in_bash("mote ren\tmy\t--back\tcp\t-o my\t") ==
          "render\nmy fire.json\n--backend\ncpu\n-o\nmy fire.json\n");
    CHECK(type_in_bash("mote render --sheet my\t--backend=co\t") ==
          "render\n--sheet\nmy fire.json\n--backend=compute\n");
    CHECK(type_in_bash("mote new x --from campf\t") == "new\nx\n--from\ncampfire\n");
    CHECK(type_in_bash("mote completion z\t") == "completion\nzsh\n");
    CHECK(type_in_bash("mote --v\t") == "--version\n");
    CHECK(type_in_bash("mote render --fps my\t") == "render\n--fps\nmy\n");
}

TEST_CASE("bash offers exactly what the help lists") {
    CHECK(words_in(type_in_bash("mote " + insert_all)) == commands());
    for (const std::string& command : commands()) {
        Words offered =
            words_in(type_in_bash(std::string("mote ").append(command).append(" -").append(insert_all)));
        offered.erase(command);
        CHECK_MESSAGE(offered == help_entries(run({"mote", command, "--help"}).output, "Options"), command);
    }
    const std::vector<std::string> backends = choices(Backend{});
    Words wanted(backends.begin(), backends.end());
    wanted.insert({"dump", "--backend"});
    CHECK(words_in(type_in_bash("mote dump --backend " + insert_all)) == wanted);
}

TEST_CASE("completion scripts exist for the supported shells, and other shells are errors") {
    CHECK(run({"mote", "completion", "zsh"}).output.starts_with("#compdef mote\n"));
    CHECK(contains(run({"mote", "completion", "fish"}).output,
                   "__fish_seen_subcommand_from render' -s o -l output -r -F"));
    CHECK(run({"mote", "completion", "csh"}).status == 2);
    CHECK(run({"mote", "completion"}).status == 2);
}

} // namespace
} // namespace mote::test
