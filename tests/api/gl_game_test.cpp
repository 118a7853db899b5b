#include "api/gl_hooks.hpp"
#include "api/gl_host.hpp"

#include <glm/gtc/type_ptr.hpp>

#include <cmath>

namespace {

const std::string white_square = R"("bursts": [{"count": 1}], "lifetime": 9, "speed": 0, "size": 1.5, )";

float centre_red(Host& host, mote::World& world) {
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    host.renderer.draw(world, flat_camera(1));
    return host.red(16, 16);
}

TEST_CASE("a tint and a fade multiply the picture of every renderer, on the CPU and the GPU") {
    Host host(GL_RGBA32F);
    const std::string members = white_square + R"("render": )";
    for (const char* backend : {"cpu", "compute"}) {
        for (const std::string render :
             {R"({"texture": "builtin:square"})",
              R"({"texture": "builtin:square", "blend": "premultiplied"})",
              R"-({"pixel": {"color": "vec4(1, uv, 1)"}})-", R"({"type": "sphere", "lit": false})"}) {
            INFO(backend, render);
            mote::World world = host.renderer.make_world({1, backend});
            mote::Instance instance = world.add(effect_of(members + render));
            CHECK(centre_red(host, world) == about(1));
            instance.set_tint({3, 1, 1, 0.25});
            CHECK(centre_red(host, world) == about(0.75));
        }
    }
}

TEST_CASE("the host's lights replace the scene's, and follow the inverse square law in its units") {
    Host host(GL_RGBA32F);
    mote::World world;
    world.set_conventions({MOTE_UP_Y, 0, 4});
    world.add(
        effect_of(white_square + R"("render": {"texture": "builtin:square", "facing": "world", "lit": true})",
                  R"("scene": {"lights": [{"type": "ambient", "color": [0.125, 0, 0]}]})"));
    CHECK(centre_red(host, world) == about(0.125));

    const mote_directional_light sun{{0, -3, -4}, {2, 0, 0}};
    const mote_light lamp{{0, 0, 10}, 0, {50, 0, 0}, 0};
    const mote_lighting lighting{{0.2F, 0, 0}, {0.4F, 0, 0}, &sun, 1, &lamp, 1};
    world.set_lighting(&lighting);
    CHECK(centre_red(host, world) == about(0.3 + 2 * 0.8 + 50.0 / 100));

    const mote_directional_light nowhere{};
    const mote_lighting invalid{.directional_lights = &nowhere, .directional_light_count = 1};
    CHECK_THROWS_AS(world.set_lighting(&invalid), std::invalid_argument);
    CHECK(centre_red(host, world) == about(2.4));
    world.set_lighting(nullptr);
    CHECK(centre_red(host, world) == about(0.125));
}

TEST_CASE("a world in pixels with Y down draws the same picture as one in metres") {
    Host host;
    const mote::Effect effect = effect_of(
        R"("rate": 30, "spread": 40, "size": 0.4, "rotation": 30, "forces": [{"type": "gravity", "acceleration": [0, -1, 0]}],
        "render": [{"texture": "builtin:flame", "lit": true}, {"type": "mesh", "file": "builtin:rock", "scale": 0.5, "cull": "back"}])");
    mote::World metres, pixels;
    pixels.set_conventions({MOTE_UP_NEGATIVE_Y, 1, 16});
    metres.add(effect, {{0.25, -0.5, 0}}).seek(1);
    pixels.add(effect, {{20, 24, 0}}).seek(1);
    const glm::mat4 identity(1), screen = glm::ortho(0.F, 32.F, 32.F, 0.F, -800.F, 800.F);
    const std::vector<uint8_t> expected = Host::picture(host.renderer, metres, flat_camera(1)),
                               actual =
                                   Host::picture(host.renderer, pixels, {&identity[0][0], &screen[0][0]});
    CHECK(std::ranges::count(expected, 0) < 3600);
    CHECK(std::ranges::equal(expected, actual, [](int a, int b) { return std::abs(a - b) <= 2; }));
}

TEST_CASE("a bound mesh and a bound point move an emitter on the GPU") {
    Host host;
    const mote::Effect effect = effect_of(
        R"("shape": {"type": "mesh", "file": "builtin:sphere"}, "rate": 20000, "lifetime": 9, "speed": 0, "size": 0.001)");
    for (const char* backend : {"compute", "pingpong"}) {
        mote::World world = host.renderer.make_world({1, backend});
        mote::Instance instance = world.add(effect);
        instance.bind_emitter("e", {{10, 0, 0}});
        instance.bind_mesh("e", std::array<float, 9>{0, 0, 5, 2, 0, 5, 0, 3, 5},
                           std::array<uint32_t, 3>{0, 1, 2});
        world.update(0.1);
        const mote::Bounds bounds = instance.bounds().value();
        CHECK(glm::distance(glm::make_vec3(bounds.low.data()), {10, 0, 5}) < 0.02);
        CHECK(glm::distance(glm::make_vec3(bounds.high.data()), {12, 3, 5}) < 0.2);
    }
}

TEST_CASE("a depth collider meets what the last frame drew, within its thickness") {
    Host host;
    const mote::Effect effect = effect_of(
        R"("bursts": [{"count": 1}], "lifetime": 9, "direction": [0, 0, -1], "speed": 10, "size": 0.001, "colliders": [{"type": "depth", "thickness": 1, "particle_radius": 0.5}])");
    for (const char* backend : {"auto", "pingpong"}) {
        mote::World world = host.renderer.make_world({1, backend});
        const mote::Instance hits = world.add(effect, {{-0.5, 0, 15.5}}),
                             misses = world.add(effect, {{0.5, 0, 15.5}}),
                             behind = world.add(effect, {{-0.5, 0, 8}});
        for (int frame = 0; frame < 10; ++frame) {
            glClearDepth(1);
            glClear(GL_DEPTH_BUFFER_BIT);
            Host::wall(0.4); // At z = 10.
            host.renderer.draw(world, flat_camera(1));
            world.update(0.1);
        }
        CHECK(hits.bounds().value().low[2] == about(10.5 + 2.5));
        CHECK(misses.bounds().value().low[2] == about(5.5));
        CHECK(behind.bounds().value().low[2] == about(-2));
    }
    CHECK_THROWS_WITH_AS(mote::World().add(effect), doctest::Contains("needs a GPU back end"),
                         std::runtime_error);
    CHECK_THROWS_WITH(
        host.renderer.make_world({1, "compute"}).add(effect_of(R"("rate": 1, "colliders": ["host"])")),
        doctest::Contains("calls the game on the CPU"));
}

TEST_CASE("after `prepare`, which draws nothing, no frame compiles a shader") {
    static int links = 0;
    for (const char* backend : {"cpu", "compute"}) {
        Host host;
        GlHooks hooks;
        hooks.observe<&glLinkProgram>([](auto...) { ++links; });
        const mote::Effect effect = mote::Effect::parse(
            R"({"emitters": [{"name": "a", "rate": 50, "start": 0.2, "size": 1, "render": [{"lit": true, "soft": 1}, {"type": "mesh", "file": "builtin:box"}]},
            {"parent": "a", "rate": 20, "render": [{"distortion": 1}, "ribbon"]}], "scene": {"lights": [{"type": "point", "position": [0, 1, 0]}]}})");
        mote::World world = host.renderer.make_world({1, backend});
        int calls = 1;
        for (; !host.renderer.prepare(world, effect) && calls < 100'000; ++calls)
            glFlush();
        CHECK(calls >= 2);
        CHECK(world.size() == 0);
        std::vector<uint8_t> pixels(size_t{32} * 32 * 4, 1);
        glReadPixels(0, 0, 32, 32, GL_RGBA, GL_UNSIGNED_BYTE, pixels.data());
        CHECK(std::ranges::count(pixels, 0) == 32 * 32 * 4);

        links = 0;
        world.add(effect).set_tint({1, 1, 1, 0.5});
        world.add(effect, {{0.5, 0, 0}});
        world.set_group_by_renderer(true);
        play(world, 30);
        CHECK(Host::picture(host.renderer, world, flat_camera(1)) != pixels);
        CHECK(links == 0);
        CHECK(host.renderer.prepare(world, effect));
    }
}

} // namespace
