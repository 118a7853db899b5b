#include "assets/image.hpp"
#include "format/files.hpp"
#include "support/harness.hpp"
#include "support/process.hpp"

#include <nlohmann/json.hpp>

#include <sstream>

namespace mote::test {
namespace {

const std::string campfire = source_path("effects/campfire.json");

TEST_CASE("dump prints the live particles, on every back end") {
    const TemporaryFolder folder;
    const std::string file = folder.write(
        "étincelle 火.json",
        one_emitter(
            R"("name": "=a,\"b\"", "bursts": [{"count": 1}], "speed": "push", "offset": "wind", "color": "tint")",
            R"("steps_per_second": 4, "parameters": {"push": {"default": 1, "max": 9}, "wind": {"default": [0, 0, 0]}, "tint": {"default": "#fff"}})"));
    for (const char* backend : {"auto", "cpu", "gpu", "compute", "pingpong", "stateless"}) {
        const Outcome dumped = run({"mote", "dump", "--set", "push=4", file, "--time", "0.5", "--set",
                                    "wind=1,0,-2", "--set", "tint=#f00", "--backend", backend});
        CHECK(dumped.status == 0);
        CHECK(dumped.output == "emitter,id,x,y,z,vx,vy,vz,age,lifetime,size,r,g,b,a\n\"'=a,\"\"b\"\"\",0,1,2,"
                               "-2,0,4,0,0.5,1,0.100000001,1,0,0,1\n");
    }
    for (const char* assignment : {"psuh=1", "push=10", "push=1,5", "push", "wind=1"})
        CHECK(run({"mote", "dump", file, "--time", "0", "--set", assignment}).status == 2);

    const auto seeded = [](const char* seed) {
        return run({"mote", "dump", campfire, "--time", "0.2", "--seed", seed}).output;
    };
    CHECK(seeded("1") == seeded("1"));
    CHECK(seeded("1") != seeded("2"));
}

TEST_CASE("dump --events prints the named events, and the scene stands in for the level and the depth") {
    const TemporaryFolder folder;
    for (const std::string collider : {"host", "depth"}) {
        const std::string file = folder.write(
            "e.json",
            one_emitter(
                R"("name": "drop", "bursts": [{"count": 1}], "lifetime": 9, "position": [0, 1.01, 0], "direction": [0, -1, 0], "speed": 2, "colliders": [")" +
                    collider + R"("], "events": [{"on": "collision", "name": "=splash"}])",
                R"("scene": {"objects": [{"type": "plane"}], "camera": {"position": [0, 3, 4], "target": [0, 0, 0]}})"));
        const Outcome outcome = run({"mote", "dump", file, "--time", "1", "--events"});
        INFO(collider, outcome.output, outcome.errors);
        const std::string header = "name,time,x,y,z,vx,vy,vz,nx,ny,nz,emitter,id,count\n";
        REQUIRE(outcome.output.starts_with(header));
        REQUIRE(outcome.output.ends_with(",drop,0,1\n"));
        std::istringstream row(outcome.output.substr(header.size()));
        std::string cell;
        std::getline(row, cell, ',');
        CHECK(contains(cell, "'=splash"));
        for (const double expected : {0.505, 0., 0., 0., 0., 1., 0., 0., 1., 0.}) {
            std::getline(row, cell, ',');
            CHECK(std::stod(cell) == near(expected, collider == "host" ? 1e-3 : 0.02));
        }
        CHECK(run({"mote", "dump", file, "--time", "0.4", "--events"}).output == header);
    }
}

TEST_CASE("--backend selects that back end, and is an error where it cannot run the effect") {
    const TemporaryFolder folder;
    const std::string simple = folder.write("simple.json", one_emitter(R"("rate": 10)"));
    for (const std::string backend : {"cpu", "compute", "pingpong", "stateless"})
        CHECK(contains(run({"mote", "inspect", simple, "--backend", backend}).output,
                       "back end    " + backend));

    // Only cpu and compute can run this effect, and OpenGL 3.3 has no compute shaders.
    const std::string pairs =
        folder.write("pairs.json", one_emitter(R"("rate": 10, "forces": ["repulsion"])"));
    const std::vector<std::vector<std::string>> commands{
        {"dump", pairs, "--time", "0.5"},
        {"bench", pairs, "--time", "0.5"},
        {"render", pairs, "-o", folder.path("a.png"), "--size", "8x8"}};
    for (const auto& command : commands) {
        for (const std::string backend : {"gpu", "compute", "pingpong", "stateless"}) {
            std::vector<std::string> call{"env", "MESA_GL_VERSION_OVERRIDE=3.3",
                                          "MESA_GLSL_VERSION_OVERRIDE=330", "LIBGL_ALWAYS_SOFTWARE=1",
                                          program_path("mote")};
            call.insert(call.end(), command.begin(), command.end());
            call.insert(call.end(), {"--backend", backend});
            const Outcome outcome = run(call);
            INFO(command[0], " on ", backend, ": ", outcome.errors);
            CHECK(outcome.status == 2);
            CHECK(contains(outcome.errors, backend == "compute" ? "OpenGL 4.3" : "repulsion"));
        }
    }
}

TEST_CASE("invalid arguments exit with 2") {
    const std::vector<std::vector<std::string>> calls{
        {"mote"},
        {"mote", "dance"},
        {"mote", "dump", campfire},
        {"mote", "dump", campfire, "--time", "nan"},
        {"mote", "dump", campfire, "--time", "1", "--backend", "abacus"},
        {"mote", "render", campfire, "-o", campfire},
        {"mote", "render", campfire, "-o", "/nowhere/a.png", "--size", "8x8"},
        {"mote", "render", campfire, "-o", "a.png", "--size", "99999x1"}};
    for (const auto& call : calls) {
        const Outcome outcome = run(call);
        CHECK_MESSAGE(outcome.status == 2, outcome.errors);
        CHECK(!outcome.errors.empty());
    }
    CHECK(run({"mote", "--help"}).status == 0);
}

TEST_CASE("an invalid effect makes every command report a located error, exit with 1 and write nothing") {
    const TemporaryFolder folder;
    const std::string file =
        folder.write("e.json", "{\"emitters\": [{\n  \"render\": {\"texture\": \"gone.png\"}}]}");
    const std::vector<std::vector<std::string>> calls{{"mote", "validate", file},
                                                      {"mote", "dump", file, "--time", "1"},
                                                      {"mote", "inspect", file},
                                                      {"mote", "bench", file},
                                                      {"mote", "render", file, "-o", folder.path("e.png")}};
    for (const auto& call : calls) {
        const Outcome outcome = run(call);
        CHECK(outcome.status == 1);
        CHECK(contains(outcome.output + outcome.errors,
                       file + ":2:25: error: the texture \"gone.png\" does not exist"));
    }
    CHECK(!read_file(folder.path("e.png"), 1));
}

TEST_CASE("a missing OpenGL feature exits with 2 and is named") {
    const TemporaryFolder folder;
    const auto with = [&](std::vector<std::string> call, const std::vector<std::string>& arguments) {
        call.insert(call.begin(), "env");
        call.push_back(program_path("mote"));
        call.insert(call.end(), arguments.begin(), arguments.end());
        return run(call);
    };
    const std::vector<std::string> none{"-u", "DISPLAY", "-u", "WAYLAND_DISPLAY",
                                        "__EGL_VENDOR_LIBRARY_FILENAMES=" + folder.path("none.json")};
    const std::vector<std::string> old{"MESA_GL_VERSION_OVERRIDE=3.3", "MESA_GLSL_VERSION_OVERRIDE=330",
                                       "LIBGL_ALWAYS_SOFTWARE=1"};
    const std::vector<std::string> render{"render", campfire, "-o", folder.path("a.png"), "--size", "32x32"};

    const Outcome no_context = with(none, render);
    CHECK((no_context.status == 2 && contains(no_context.errors, "EGL")));
    CHECK(with(none, {"validate", campfire}).status == 0);
    CHECK(with(none, {"dump", campfire, "--time", "1"}).status == 0);
    CHECK(with(old, render).status == 0);
    const Outcome refused = with(old, {"dump", campfire, "--time", "1", "--backend", "compute"});
    CHECK((refused.status == 2 && contains(refused.errors, "OpenGL 4.3")));
    const Outcome headless = with({"-u", "DISPLAY", "-u", "WAYLAND_DISPLAY"}, {"view", campfire});
    CHECK((headless.status == 2 && contains(headless.errors, "display")));
}

TEST_CASE("render writes a PNG of the requested size, and never overwrites the effect's own texture") {
    const TemporaryFolder folder;
    REQUIRE(run({"mote", "render", campfire, "-o", folder.path("a.png"), "--size", "50x30", "--time", "1"})
                .status == 0);
    const std::string bytes = read_file(folder.path("a.png"), 1 << 20).bytes;
    const Image image = decode_image(bytes, false);
    CHECK(std::pair(image.width, image.height) == std::pair(50, 30));

    const std::string file = folder.write("e.json", one_emitter(R"("render": {"texture": "a.png"})"));
    CHECK(run({"mote", "render", file, "-o", folder.path("./a.png")}).status == 2);
    CHECK(read_file(folder.path("a.png"), 1 << 20).bytes == bytes);
}

TEST_CASE("validate searches folders and reports as JSON") {
    const TemporaryFolder folder;
    CHECK(run({"mote", "validate", folder.path()}).status == 2);
    folder.write("package.json", R"({"name": "game", "version": "1.0"})");
    folder.write("a/warned.json", one_emitter(R"("rate": 1, "loop": true)"));
    CHECK(run({"mote", "validate", folder.path()}).status == 0);
    CHECK(run({"mote", "validate", folder.path(), "--strict"}).status == 1);

    folder.write("b.json", "{\"emiters\": []}");
    const Outcome outcome = run({"mote", "validate", folder.path(), "--format", "json"});
    CHECK(outcome.status == 1);
    const auto files = nlohmann::json::parse(outcome.output).at("files");
    REQUIRE(files.size() == 2);
    CHECK(files[1]["diagnostics"][0] ==
          nlohmann::json::parse(
              R"({"severity": "error", "code": "unknown_key", "pointer": "/emiters", "line": 1, "column": 2,
        "message": "unknown key \"emiters\" in the effect", "help": "Did you mean \"emitters\"?"})"));
}

TEST_CASE("inspect and bench describe the effect") {
    const std::string fountain = source_path("effects/rainbow_fountain.json");
    CHECK(contains(run({"mote", "inspect", fountain}).output, "back end    cpu"));
    CHECK(contains(run({"mote", "inspect", fountain, "--emit", "ir"}).output, "@velocity.y"));
    const auto cost =
        nlohmann::json::parse(run({"mote", "bench", fountain, "--time", "3", "--format", "json"}).output);
    CHECK(cost.at("particles") == 5000);
    CHECK(cost.at("ns_per_particle_step") > 0);
    CHECK(cost.at("ns_per_particle_frame") > 0);
}

TEST_CASE("the gallery is free of warnings, and its compute shaders pass the reference compiler") {
    CHECK(run({"mote", "validate", "--strict", source_path("effects")}).status == 0);
    const TemporaryFolder folder;
    for (const std::string& effect : files_in(source_path("effects"), ".json")) {
        const std::string all = run({"mote", "inspect", effect, "--emit", "glsl"}).output;
        std::vector<std::string> call{"glslangValidator"};
        for (size_t at = all.find("#version"); at != std::string::npos;) {
            const size_t next = all.find("#version", at + 1);
            call.push_back(folder.write(std::to_string(call.size()) + ".comp", all.substr(at, next - at)));
            at = next;
        }
        REQUIRE(call.size() > 3);
        const Outcome outcome = run(call);
        CHECK_MESSAGE(outcome.status == 0, effect << outcome.output);
    }
}

TEST_CASE("the reference page is up to date") {
    CHECK_MESSAGE(
        (run({"mote_reference"}).output == read_file(source_path("docs/reference.md"), 1 << 20).bytes),
        "run: build/bin/mote_reference > docs/reference.md");
}

} // namespace
} // namespace mote::test
