// Cameras, lights and lost contexts.
#include "api/gl_host.hpp"

#include <glm/ext/quaternion_trigonometric.hpp>
#include <glm/gtc/quaternion.hpp>

#include <algorithm>
#include <random>

namespace {

using Pixels = std::vector<uint8_t>;

mote::Camera camera_of(const glm::mat4& view, const glm::mat4& projection) {
    return {&view[0][0], &projection[0][0]};
}

// Rounding may move an edge across a pixel's centre, so a few channels may differ.
void check_alike(const Pixels& expected, const Pixels& found) {
    int lit = 0, different = 0;
    for (size_t i = 0; i < expected.size(); ++i) {
        lit += i % 4 == 0 && expected[i] > 20 ? 1 : 0;
        different += std::abs(expected[i] - found[i]) > 3 ? 1 : 0;
    }
    CHECK(lit > 10);
    CHECK(different <= 8);
}

constexpr const char* cloud =
    R"("bursts": [{"count": 6}], "shape": "sphere", "size": 0.5, "speed": 1, "spread": 180,
    "rotation": 20, "color": {"min": "#f008", "max": "#fff"}, "render": )";

TEST_CASE("any view and projection with the same product give the same picture and the same batches") {
    const glm::mat4 view = glm::lookAt(glm::vec3(1, 2, 4), {0, 0, 0}, {0, 1, 0});
    const glm::mat4 flip_y = glm::scale(glm::mat4(1), {1, -1, 1}),
                    flip_x = glm::scale(glm::mat4(1), {-1, 1, 1});
    const glm::mat4 perspective = glm::perspective(0.8F, 1.F, 0.5F, 50.F),
                    ortho = glm::ortho(-2.F, 2.F, -2.F, 2.F, 0.F, 20.F);
    std::mt19937 random(7);
    std::uniform_real_distribution<float> any(-0.4F, 0.4F);
    Host host;
    for (const char* render :
         {R"({"texture": "builtin:square", "soft": 0.5, "lit": true})", R"("point")", R"("sphere")",
          R"({"facing": "velocity", "stretch": 0.5})", R"({"facing": "axis"})",
          R"({"type": "mesh", "file": "builtin:box"})", R"("trail")"}) {
        INFO(render);
        mote::World world;
        world.add(effect_of(cloud + std::string(render)));
        play(world, 3, 0.15);
        const auto first_drawn = [&](const mote::Camera& camera) {
            return world.batches(camera)[0].particles[0].position[0];
        };
        for (const glm::mat4& projection : {perspective, ortho, flip_y * ortho, flip_x * perspective}) {
            const Pixels expected = Host::picture(host.renderer, world, camera_of(view, projection));
            glm::mat4 shear(1);
            for (int i = 0; i < 12; ++i)
                shear[i / 3][i % 3] += any(random);
            // A zoom, a left-handed view, a y-down view, a random affine map, and everything in either
            // matrix.
            for (const glm::mat4& moved :
                 {glm::scale(glm::mat4(1), {2, 2, 1}), glm::scale(glm::mat4(1), {1, 1, -1}), flip_y, shear,
                  glm::inverse(view), projection}) {
                const mote::Camera camera = camera_of(moved * view, projection * glm::inverse(moved));
                check_alike(expected, Host::picture(host.renderer, world, camera));
                CHECK(first_drawn(camera) == first_drawn(camera_of(view, projection)));
            }
        }
    }
}

TEST_CASE("a sprite has its size in metres under a zoomed or left-handed view") {
    Host host;
    mote::World world;
    world.add(effect_of(
        R"("bursts": [{"count": 1}], "size": 0.5, "speed": 0, "render": {"texture": "builtin:square"})"));
    const auto lit_pixels = [&](const glm::mat4& view, const glm::mat4& projection) {
        const Pixels pixels = Host::picture(host.renderer, world, camera_of(view, projection));
        return std::ranges::count(pixels, 255) / 4;
    };
    // The view is 1 m wide in both cases, so the sprite covers 16 x 16 pixels.
    CHECK(lit_pixels(glm::scale(glm::mat4(1), glm::vec3(2)), glm::ortho(-1.F, 1.F, -1.F, 1.F, -1.F, 1.F)) ==
          256);
    CHECK(lit_pixels(glm::lookAtLH(glm::vec3(0, 0, -0.5), {0, 0, 0}, {0, 1, 0}),
                     glm::perspectiveLH_NO(glm::radians(90.F), 1.F, 0.1F, 10.F)) == 256);
}

TEST_CASE("batches are sorted from far to near for a reversed orthographic depth and for a left-handed one") {
    mote::World world;
    world.add(effect_of(R"("bursts": [{"count": 9}], "shape": "sphere", "speed": 0)"));
    const auto rises_in_z = [&](const glm::mat4& view, const glm::mat4& projection) {
        const mote_batch& batch = world.batches(camera_of(view, projection))[0];
        return batch.particles[0].position[2] < batch.particles[8].position[2];
    };
    CHECK(rises_in_z(glm::translate(glm::mat4(1), {0, 0, -5}),
                     glm::orthoRH_ZO(-2.F, 2.F, -2.F, 2.F, 10.F, 0.F)));
    CHECK(!rises_in_z(glm::translate(glm::mat4(1), {0, 0, 5}),
                      glm::orthoLH_ZO(-2.F, 2.F, -2.F, 2.F, 0.F, 10.F)));
}

TEST_CASE("an effect's lights follow each of its instances") {
    const glm::mat4 projection = glm::ortho(-1.F, 1.F, -1.F, 1.F, -3.F, 3.F);
    const glm::quat rotation = glm::angleAxis(2.F, glm::normalize(glm::vec3(1, 2, 3)));
    Host host;
    for (const std::string light : {R"({"type": "point", "position": [1, 0.5, 1.5], "intensity": 2})",
                                    R"({"type": "directional", "direction": [-1, 0, -1]})",
                                    R"({"type": "ambient", "color": "#fff", "ground": "#000"})"}) {
        INFO(light);
        const mote::Effect effect =
            effect_of(R"("bursts": [{"count": 1}], "size": 1.5, "speed": 0, "render": "sphere")",
                      R"("scene": {"lights": [)" + light + "]}");
        mote::World world;
        world.add(effect);
        const Pixels expected = Host::picture(host.renderer, world, camera_of(glm::mat4(1), projection));

        // This instance is behind the first one, out of the depth range, so both are in the draw list.
        const glm::vec3 position = rotation * glm::vec3(0, 0, -50);
        for (const float scale : {3.F, -0.5F}) {
            mote::Instance moved = world.add(effect, {{position.x, position.y, position.z},
                                                      {rotation.x, rotation.y, rotation.z, rotation.w},
                                                      scale});
            const glm::mat4 model = glm::scale(
                glm::translate(glm::mat4(1), position) * glm::mat4_cast(rotation), glm::vec3(scale));
            check_alike(expected,
                        Host::picture(host.renderer, world, camera_of(glm::inverse(model), projection)));
            moved.remove();
        }
    }
}

TEST_CASE("after a lost context, a new renderer draws the same world, and the old one harms nothing") {
    const mote::Effect effect =
        effect_of(R"("rate": 20, "size": 30, "speed": 80, "spread": 180, "render": {"blend": "additive"})");
    for (const char* backend : {"cpu", "compute", "pingpong", "stateless"}) {
        for (const bool updates_first : {false, true}) {
            INFO(std::string(backend), updates_first);
            std::optional<Host> host(std::in_place);
            std::optional<mote::GlRenderer> old(std::in_place, eglGetProcAddress);
            mote::World world = old->make_world({.backend = backend});
            std::optional<mote::World> discarded = old->make_world({.backend = backend});
            const mote::Instance instance = world.add(effect);
            discarded->add(effect);
            play(world, 4, 0.2);
            const Pixels expected = Host::picture(*old, world, flat_camera());
            const size_t count = instance.particle_count();

            host.reset();
            host.emplace(); // The new context reuses the old one's names.
            if (updates_first)
                world.update(0);
            check_alike(expected, Host::picture(host->renderer, world, flat_camera()));
            CHECK(std::ranges::max(Host::picture(*old, world, flat_camera())) == 0);
            old.reset();
            discarded.reset();
            check_alike(expected, Host::picture(host->renderer, world, flat_camera()));
            CHECK(instance.particle_count() == count);
            if (std::string_view(backend) != "cpu") // Only a world that is back on the GPU refuses this.
                CHECK_THROWS_AS(world.batches(flat_camera()), std::invalid_argument);
            world = mote::World();
        }
    }
}

} // namespace
