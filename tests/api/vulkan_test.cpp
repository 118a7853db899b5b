// The Vulkan example draws Mote's commands, and must agree with the OpenGL renderer.
#include "api/gl_host.hpp"
#include "support/process.hpp"
#include "vulkan/offscreen.hpp"

#include <glm/gtc/packing.hpp>
#include <glm/gtc/type_ptr.hpp>
#include <glm/packing.hpp>

#include <filesystem>
#include <fstream>
#include <utility>

#include <unistd.h>

namespace {

namespace fs = std::filesystem;
using Patch = mote_vulkan::Offscreen::Patch;

class TwoHosts {
public:
    static constexpr int side = 192;

    explicit TwoHosts(bool is_float)
        : is_float_(is_float), format_(is_float ? VK_FORMAT_R16G16B16A16_SFLOAT : VK_FORMAT_R8G8B8A8_UNORM) {
        Host::make_framebuffer(is_float ? GL_RGBA16F : GL_RGBA8, GL_DEPTH_COMPONENT32F, 0, side);
        glViewport(0, 0, side, side);
    }
    ~TwoHosts() {
        std::error_code ignored;
        fs::remove_all(folder_, ignored);
    }
    TwoHosts(const TwoHosts&) = delete;
    TwoHosts& operator=(const TwoHosts&) = delete;

    mote::Effect load(const fs::path& path) const {
        const mote::test::Outcome outcome =
            mote::test::run({"mote", "shaders", path, "-o", folder_, "--target", "spirv"});
        REQUIRE_MESSAGE(outcome.status == 0, outcome.errors);
        return mote::Effect::load(path);
    }
    mote::Effect parse(const std::string& text) const {
        fs::create_directories(folder_);
        std::ofstream(folder_ / "effect.json") << text;
        return load(folder_ / "effect.json");
    }

    // Draws the world both ways, over stripes and a wall through `target`.
    void compare(mote::World& world, glm::vec3 target, float distance, bool is_reversed = false) {
        const glm::mat4 view = glm::lookAt(target + glm::vec3(0.3, 0.3, 1) * distance, target, {0, 1, 0});
        const float near = distance * (is_reversed ? 8 : 0.1F), far = distance * (is_reversed ? 0.1F : 8);
        const glm::mat4 for_gl = glm::perspectiveRH_NO(0.9F, 1.F, near, far),
                        for_vulkan = glm::scale(glm::mat4(1), {1, -1, 1}) *
                                     glm::perspectiveRH_ZO(0.9F, 1.F, near, far);
        const glm::vec4 centre = for_vulkan * view * glm::vec4(target, 1);
        const float farthest = is_reversed ? 0 : 1;
        std::vector<Patch> patches{{{{}, {side, side}}, {0.2F, 0.2F, 0.4F, 1}, farthest}};
        for (int i = 4; i < side; i += 12) {
            patches.push_back({{{i, 0}, {4, side}}, {0.4F, 0.2F, 0, 1}, farthest});
            patches.push_back({{{0, i}, {side, 2}}, {0, 0.4F, 0.2F, 1}, farthest});
        }
        patches.push_back({{{0, 80}, {88, 112}}, {0.2F, 0.2F, 0.2F, 1}, centre.z / centre.w});

        glDepthFunc(is_reversed ? GL_GREATER : GL_LESS);
        glEnable(GL_SCISSOR_TEST);
        for (const auto& [area, color, depth] : patches) {
            const auto width = static_cast<int>(area.extent.width),
                       height = static_cast<int>(area.extent.height);
            glScissor(area.offset.x, side - area.offset.y - height, width, height);
            glClearColor(color[0], color[1], color[2], color[3]);
            glClearDepth(depth);
            glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
        }
        glDisable(GL_SCISSOR_TEST);
        const std::vector<glm::vec4> background = read_gl();
        gl_.renderer.draw(world, {&view[0][0], &for_gl[0][0]});
        const std::vector<glm::vec4> expected = read_gl();
        const mote_commands commands =
            world.commands({&view[0][0], &for_vulkan[0][0]}, renderer_.target({side, side}, is_reversed));
        released += commands.released_id_count;
        const std::span<const char> pixels = screen_.draw(patches, renderer_, commands);

        int drawn = 0, different = 0;
        for (size_t i = 0; i < expected.size(); ++i) {
            const size_t flipped = (side - 1 - i / side) * side + i % side;
            const glm::vec4 actual =
                is_float_ ? glm::unpackHalf4x16(reinterpret_cast<const uint64_t*>(pixels.data())[flipped])
                          : glm::unpackUnorm4x8(reinterpret_cast<const uint32_t*>(pixels.data())[flipped]);
            const auto differs = [&](glm::vec4 other) {
                return !(glm::distance(other, expected[i]) < 0.02 * glm::length(expected[i]));
            };
            drawn += differs(background[i]) ? 1 : 0;
            different += differs(actual) ? 1 : 0;
        }
        // The two APIs give a pixel on a triangle's edge to different triangles, and pair rows differently
        // for derivatives.
        CHECK(drawn > 20);
        CHECK(different <= 2 + drawn / 50);
        for (const std::string& message : std::exchange(messages_, {}))
            FAIL_CHECK(message);
    }

    size_t released = 0;

private:
    static std::vector<glm::vec4> read_gl() {
        std::vector<glm::vec4> pixels(size_t{side} * side);
        glReadPixels(0, 0, side, side, GL_RGBA, GL_FLOAT, pixels.data());
        return pixels;
    }

    bool is_float_;
    VkFormat format_;
    fs::path folder_ = fs::temp_directory_path() / ("mote-vulkan-" + std::to_string(getpid()));
    Host gl_;
    std::vector<std::string> messages_;
    mote_vulkan::Offscreen screen_{{side, side}, format_, &messages_};
    mote_vulkan::Renderer renderer_{screen_.gpu(), format_, mote_vulkan::Offscreen::depth_format,
                                    mote_vulkan::shader_folder(folder_), 1};
};

TEST_CASE("Vulkan draws every effect of the gallery as OpenGL does, and passes validation") {
    TwoHosts hosts(true);
    int effects = 0;
    for (const fs::directory_entry& file : fs::directory_iterator(MOTE_EFFECTS_DIR)) {
        if (file.path().extension() != ".json")
            continue;
        INFO(file.path().filename().string());
        mote::World world({0, "cpu"});
        mote::Instance instance = world.add(hosts.load(file.path()));
        for (const double time : {0.02, 0.15, 0.3, 0.6, 1.2}) {
            const double best_time = instance.time();
            const size_t best_count = instance.particle_count();
            instance.seek(time);
            if (instance.particle_count() < best_count) {
                instance.seek(best_time);
                break;
            }
        }
        const mote::Bounds bounds = instance.bounds().value();
        const glm::vec3 low = glm::make_vec3(bounds.low.data()), high = glm::make_vec3(bounds.high.data());
        hosts.compare(world, (low + high) / 2.F, 0.5F * glm::distance(low, high));
        ++effects;
    }
    CHECK(effects >= 30);
}

TEST_CASE("Vulkan agrees on sRGB encoding, reversed depth, fades, lights and culling, and releases what "
          "effects leave") {
    TwoHosts hosts(false);
    const mote_directional_light sun{{1, -1, -1}, {1, 0.5, 0.2F}};
    const mote_lighting lighting{
        .ambient_above = {0.1F, 0.1F, 0.3F}, .directional_lights = &sun, .directional_light_count = 1};
    mote::World world;
    for (
        const char* render :
        {R"([{"type": "mesh", "file": "builtin:torus", "cull": "back", "material": {"texture": "builtin:tiles", "reflection": 0.5}}, {"lit": true, "soft": 0.3}])",
         R"-([{"blend": "subtract"}, {"pixel": {"color": "vec4(0, 0, 0, 0.1)", "distortion": [0.05, 0.1]}}, {"type": "sphere", "scale": 0.4}])-"}) {
        INFO(render);
        const mote::Effect effect = hosts.parse(
            std::string(R"({"emitters": [{"rate": 6, "spread": 90, "size": 0.8, "render": )") + render +
            R"(}], "scene": {"sky": {"sun": [1, 1, 0], "clouds": 0.5}, "lights": [{"type": "point", "position": [0, 1, 1]}]}})");
        world.clear();
        world.set_group_by_renderer(true);
        world.add(effect, {{-0.7F, -0.5, 0}}).seek(0.9);
        mote::Instance faded = world.add(effect, {.position = {0.7F, 0.5, 0}, .scale = -1});
        faded.seek(0.9);
        faded.set_tint({1, 0.5, 1, 0.5});
        for (const bool is_reversed : {false, true}) {
            world.set_lighting(is_reversed ? &lighting : nullptr);
            hosts.compare(world, {0, 0, 0}, 3, is_reversed);
        }
    }
    CHECK(hosts.released > 0);
    CHECK_THROWS_AS(world.commands(flat_camera(), {}), std::invalid_argument);
}

} // namespace
