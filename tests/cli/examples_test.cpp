#include "assets/image.hpp"
#include "format/files.hpp"
#include "support/harness.hpp"
#include "support/process.hpp"

#include <glm/gtc/packing.hpp>

namespace mote::test {
namespace {

TEST_CASE("the C example draws the fire in the middle of its text output") {
    const Outcome outcome = run({"c_host", source_path("effects/campfire.json")});
    REQUIRE(outcome.status == 0);
    REQUIRE(outcome.output.size() == 20 * 61);
    CHECK(outcome.output.find('#') % 61 == near(30, 12));
    CHECK(contains(run({"c_host", "nothing.json"}).errors, "nothing.json"));
}

TEST_CASE("the OpenGL example draws an effect behind its wall") {
    const TemporaryFolder folder;
    const std::string effect = folder.write(
        "e.json",
        one_emitter(
            R"("rate": 30, "speed": 0, "size": 9, "color": "#f00", "render": {"texture": "builtin:square"})"));
    const Outcome outcome =
        run({"xvfb-run", "--auto-servernum", program_path("gl_host"), effect, folder.path("a.png")});
    REQUIRE_MESSAGE(outcome.status == 0, outcome.errors);
    const Image image = decode_image(read_file(folder.path("a.png"), 1 << 22).bytes, false);
    const auto red = [&](size_t x, size_t y) {
        return glm::unpackHalf1x16(image.texels().at(4 * (y * 640 + x)));
    };
    CHECK(red(400, 250) == 1);
    CHECK(red(200, 250) == near(0.033, 0.002)); // The wall's 0.2, as linear light.
}

TEST_CASE("the Vulkan example draws an effect with the exported shaders, and names one that is missing") {
    const TemporaryFolder folder;
    const std::string effect = folder.write(
        "e.json",
        one_emitter(
            R"-("rate": 30, "speed": 0, "size": 9, "render": {"pixel": {"color": "vec4(0, 1, 0, 1)"}})-"));
    const std::vector<std::string> draw{"vulkan_host", effect, folder.path(), folder.path("a.png")};
    CHECK(contains(run(draw).errors, "mote shaders"));
    REQUIRE(run({"mote", "shaders", effect, "-o", folder.path(), "--target", "spirv"}).status == 0);
    const Outcome outcome = run(draw);
    REQUIRE_MESSAGE(outcome.status == 0, outcome.errors);
    const Image image = decode_image(read_file(folder.path("a.png"), 1 << 22).bytes, false);
    CHECK(glm::unpackHalf1x16(image.texels().at(4 * (250 * 640 + 320) + 1)) == 1);
}

TEST_CASE("the code in the embedding guide matches the examples") {
    std::string page, examples;
    for (const char* file : {"docs/embedding.md", "docs/own-renderer.md"})
        page += read_file(source_path(file), 1 << 20).bytes;
    for (const char* file : {"gl_host.cpp", "c_host.c", "sdl_game.cpp", "vulkan_host.cpp", "CMakeLists.txt"})
        examples += read_file(source_path("tools/examples/") + file, 1 << 20).bytes;
    size_t blocks = 0;
    for (size_t at = page.find("```c"); at != std::string::npos; at = page.find("```c", at), ++blocks) {
        at = page.find('\n', at) + 1;
        const std::string code = page.substr(at, page.find("```", at) - at);
        CHECK_MESSAGE(contains(examples, code), code);
    }
    CHECK(blocks >= 3);
}

TEST_CASE("each recipe in the cookbook is a valid effect that spawns particles in every emitter") {
    const std::string page = read_file(source_path("docs/cookbook.md"), 1 << 20).bytes, fence = "```json\n";
    int recipes = 0;
    for (size_t start = page.find(fence); start != std::string::npos;
         start = page.find(fence, start), ++recipes) {
        start += fence.size();
        const std::string recipe = page.substr(start, page.find("```", start) - start);
        INFO(recipe);
        const std::string effect =
            recipe.find(R"("emitters")") != std::string::npos ? recipe : R"({"emitters": [)" + recipe + "]}";
        REQUIRE(codes_of(effect) == "");
        Run run(effect);
        for (size_t emitter = 0; emitter < run.player.program().emitters.size(); ++emitter)
            CHECK(!run.at(0.3, emitter).empty());
    }
    CHECK(recipes >= 12);
}

} // namespace
} // namespace mote::test
