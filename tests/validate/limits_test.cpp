#include "assets/image.hpp"
#include "validate/project.hpp"

#include <fmt/core.h>

#include <sys/stat.h>

#include <clocale>

namespace mote::test {
namespace {

std::string for_each_number(int count, const std::string& pattern) {
    std::string all;
    for (int i = 0; i < count; ++i)
        all += fmt::format(fmt::runtime(pattern), i);
    return all;
}

// Runs `mote` with 2 GiB of memory. The CPU time limit only turns a hang into a failure.
Outcome run_capped(const std::vector<std::string>& arguments) {
    std::vector<std::string> call{"sh", "-c", R"(ulimit -v 2097152 && ulimit -t 120 && exec "$@")", "sh",
                                  program_path("mote")};
    call.insert(call.end(), arguments.begin(), arguments.end());
    return run(call);
}

TEST_CASE("every command rejects an effect that exceeds a limit, and names the limit") {
    const Project project;
    REQUIRE(mkfifo(project.path("pipe.png").c_str(), 0600) == 0);
    const std::array<uint8_t, 3> black{};
    project.write("giant.png",
                  encode_png(1, 1, 3, black.data()).replace(16, 8, std::string("\0\1\0\0\0\1\0\0", 8)));
    project.write("0.json", valid_effect);
    for (int level = 1; level < 12; ++level)
        project.write(fmt::format("{}.json", level),
                      R"({"effects": [)" +
                          for_each_number(10, fmt::format(R"({{{{"file": "{}.json"}}}},)", level - 1)) +
                          "]}");

    const std::vector<std::pair<std::string, const char*>> cases{
        {std::string(1'000'000, '['), "64 levels"},
        {valid_effect + std::string(16 << 20, ' '), "16 MiB"},
        {one_emitter(R"("size": ")" + std::string(2000, '(') + '"'), "64 levels"},
        {one_emitter(R"("size": ")" + std::string(4097, '1') + '"'), "4096 characters"},
        {R"({"emitters": [)" + for_each_number(1025, "{{}},") + "]}", "limit of 1024"},
        {one_emitter(R"("bursts": [{"count": 1e12}])"), "16777216"},
        {one_emitter(R"("capacity": 1e12)"), "16777216"},
        {R"({"emitters": [)" + for_each_number(5, R"({{"rate": 1.5e7}},)") + "]}", "67108864"},
        {one_emitter(R"("copies": 1e9)"), "65536"},
        {R"({"steps_per_second": 1e9})", "10000"},
        {R"({"prewarm": 1e9})", "600"},
        {R"({"effects": [{"file": "e.json"}]})", "cycle"},
        {R"({"effects": [{"file": "11.json"}]})", "limit of 1024"},
        {one_emitter(R"("render": {"texture": "giant.png"})"), "16384"},
        {one_emitter(R"("render": {"texture": "pipe.png"})"), "not a regular file"}};
    for (const auto& example : cases) {
        const std::string file = project.write("e.json", example.first);
        for (const std::vector<std::string>& call :
             std::vector<std::vector<std::string>>{{"validate", file},
                                                   {"dump", file, "--time", "1"},
                                                   {"inspect", file},
                                                   {"bench", file},
                                                   {"render", file, "-o", project.path("e.png")}}) {
            const Outcome outcome = run_capped(call);
            INFO(call[0], ": ", outcome.output, outcome.errors);
            CHECK(outcome.status == 1);
            CHECK(contains(outcome.output + outcome.errors, example.second));
        }
    }
}

TEST_CASE("a file within the size limit is rejected if it needs excessive work") {
    const Project project;
    const std::vector<std::pair<std::string, const char*>> cases{
        {R"({"name": [)" + for_each_number(8'000'000, "0,") + "]}", "more values than the limit"},
        {"{" + for_each_number(1'000'000, R"("k{}": 0,)") + "}", "more than 1000 errors"},
        {R"({"effects": [)" + for_each_number(5000, R"({{"file": "e.json"}},)") + "]}", "limit of 4096"},
        {R"({"emitters": [)" + for_each_number(1024, R"({{"rate": 1}},)") + R"(], "forces": [)" +
             for_each_number(2000, R"({{"type": "attractor", "position": {}}},)") + "]}",
         "limit of 131072"}};
    for (const auto& example : cases) {
        const Outcome outcome = run_capped({"validate", project.write("e.json", example.first)});
        CHECK(outcome.status == 1);
        CHECK_MESSAGE(contains(outcome.output, example.second), outcome.output.substr(0, 500));
    }
}

// Pashto's decimal separator is a multi-byte character.
TEST_CASE("the host's locale does not affect number parsing") {
    const Project project;
    setenv("LOCPATH", project.path().c_str(), 1);
    for (const char* language : {"de_DE", "ps_AF"}) {
        const std::string name = std::string(language) + ".UTF-8";
        REQUIRE(run({"localedef", "-i", language, "-f", "UTF-8", project.path(name)}).status == 0);
        REQUIRE(std::setlocale(LC_ALL, name.c_str()) != nullptr);
        const Compilation compilation = compile_text(
            one_emitter(R"("bursts": [{"count": 1}], "speed": 1.5, "size": "0.25")"), "test.json");
        std::setlocale(LC_ALL, "C");
        REQUIRE(compilation.program);
        Player player(compilation.program, cpu_factory());
        player.seek(0);
        CHECK(Vec(player.particles(0).at(0).velocity[1], player.particles(0).at(0).size[0], 0) ==
              near(Vec(1.5, 0.25, 0)));
    }
    unsetenv("LOCPATH");
}

} // namespace
} // namespace mote::test
