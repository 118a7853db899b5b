#include "api/gl_hooks.hpp"
#include "api/gl_host.hpp"

#include <map>

namespace {

// Returns a red billboard that fills the view, at a depth of 0.5.
mote::Effect card(const std::string& render = "") {
    return effect_of(
        R"("bursts": [{"count": 1}], "speed": 0, "size": 300, "color": [0.5, 0, 0], "render": {"texture": "builtin:square", )" +
        render + "}");
}

doctest::Approx close_to(double value) { return doctest::Approx(value).epsilon(0.005); }

TEST_CASE("every back end draws into the host's framebuffer, behind the host's depth") {
    for (const char* backend : {"cpu", "compute", "pingpong", "stateless"}) {
        INFO(std::string(backend));
        Host host;
        Host::wall(0.25);
        mote::World world = host.renderer.make_world({.backend = backend});
        mote::Instance instance = world.add(card());
        world.update(0.1);
        host.renderer.draw(world, flat_camera());
        CHECK(host.red(24, 16) == close_to(0.7354)); // 0.5 in sRGB.
        CHECK(host.red(8, 16) == 0);

        instance.teleport({{0, 0, 30}});
        instance.burst("e", 300);
        CHECK(instance.live_count() == 301);
        CHECK(instance.bounds().value().high[2] >= 30);
        host.renderer.draw(world, flat_camera());
        CHECK(host.red(8, 16) == close_to(0.7354));
    }
}

TEST_CASE("a soft billboard fades before the host's depth, whatever the framebuffer") {
    for (const auto& [color, depth, samples] : {std::tuple(GL_RGBA16F, GL_DEPTH_COMPONENT32F, 0),
                                                {GL_RGBA16F, GL_DEPTH24_STENCIL8, 4},
                                                {GL_RGBA32F, GL_DEPTH_COMPONENT16, 0}}) {
        Host host(color, depth, samples);
        Host::wall(0.6); // Ten metres behind the billboard.
        glViewport(8, 4, 20, 20);
        mote::World world;
        world.add(card(R"("soft": 20)"));
        host.renderer.draw(world, flat_camera());
        CHECK(host.red(24, 16) == close_to(0.5));
        CHECK(host.red(12, 16) == close_to(0.25));
        CHECK(host.red(4, 16) == 0);
    }
}

TEST_CASE("a colour is encoded as sRGB exactly once, whatever GL_FRAMEBUFFER_SRGB is") {
    for (const GLenum format : {GL_RGBA8, GL_SRGB8_ALPHA8}) {
        for (const bool is_enabled : {false, true}) {
            INFO(format, " ", is_enabled);
            Host host(format);
            (is_enabled ? glEnable : glDisable)(GL_FRAMEBUFFER_SRGB);
            mote::World world;
            world.add(card());
            static bool draws_with_conversion = false;
            GlHooks hooks;
            hooks.observe<&glDrawElementsInstanced>(
                [](auto...) { draws_with_conversion = glIsEnabled(GL_FRAMEBUFFER_SRGB) == GL_TRUE; });
            // 0.5 is 187.5 in sRGB, which the hardware may round either way.
            CHECK(std::abs(Host::picture(host.renderer, world, flat_camera())[0] - 187.5) < 1);
            // Some drivers convert even into a linear format, so Mote must not leave the conversion on.
            CHECK(draws_with_conversion == (is_enabled && format == GL_SRGB8_ALPHA8));
            CHECK((glIsEnabled(GL_FRAMEBUFFER_SRGB) == GL_TRUE) == is_enabled);
        }
    }
}

TEST_CASE("a reversed depth is honoured") {
    Host host;
    glClearDepth(0);
    glClear(GL_DEPTH_BUFFER_BIT);
    Host::wall(0.75);
    glDepthFunc(GL_GREATER);
    mote::World world;
    world.add(card());
    host.renderer.draw(world, flat_camera());
    CHECK((host.red(24, 16) > 0.7 && host.red(8, 16) == 0));
}

TEST_CASE("soft billboards and spheres find their depth in any convention") {
    const auto clip_control = reinterpret_cast<void (*)(GLenum, GLenum)>(eglGetProcAddress("glClipControl"));
    constexpr GLenum zero_to_one = 0x935F;
    for (const bool is_reversed : {false, true}) {
        for (const bool from_zero : {false, true}) {
            INFO(is_reversed << from_zero);
            Host host(GL_RGBA16F, GL_DEPTH_COMPONENT32F);
            const float first = is_reversed ? 200 : 1, last = is_reversed ? 1 : 200;
            const glm::mat4 projection = from_zero ? glm::perspectiveRH_ZO(1.F, 1.F, first, last)
                                                   : glm::perspectiveRH_NO(1.F, 1.F, first, last);
            const auto depth_at = [&](float metres) {
                const glm::vec4 clip = projection * glm::vec4(0, 0, -metres, 1);
                return from_zero ? clip.z / clip.w : 0.5F + 0.5F * clip.z / clip.w;
            };
            if (from_zero)
                clip_control(GL_LOWER_LEFT, zero_to_one);
            glDepthFunc(is_reversed ? GL_GREATER : GL_LESS);
            const auto drawn = [&](const mote::Effect& effect, float wall) {
                glClearDepth(depth_at(200));
                glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
                Host::wall(depth_at(wall));
                mote::World world;
                world.add(effect);
                host.renderer.draw(world, {flat_camera().view.data(), &projection[0][0]});
                return host.red(15, 16);
            };
            CHECK(drawn(card(R"("soft": 20)"), 60) == close_to(0.25));
            const mote::Effect ball =
                effect_of(R"("bursts": [{"count": 1}], "size": 20, "render": "sphere")");
            CHECK((drawn(ball, 42) > 0.1 && drawn(ball, 38) == 0));
        }
    }
}

TEST_CASE("a projection that is upside down gives the picture upside down, and no stencil is written") {
    for (const std::string render :
         {R"("point")", R"("sphere")", R"("trail")", R"({"type": "mesh", "file": "builtin:sphere"})"}) {
        INFO(render);
        std::array<float, 2> seen{};
        for (const bool is_flipped : {false, true}) {
            Host host;
            glClear(GL_STENCIL_BUFFER_BIT);
            glEnable(GL_STENCIL_TEST);
            glStencilOp(GL_INCR, GL_INCR, GL_INCR);
            mote::World world;
            world.add(
                effect_of(R"("bursts": [{"count": 1}], "size": 80, "speed": 200, "render": )" + render));
            world.update(0.25);
            mote::Camera camera = flat_camera();
            camera.projection[5] *= is_flipped ? -1 : 1;
            host.renderer.draw(world, camera);
            seen[is_flipped ? 1 : 0] = host.red(16, is_flipped ? 9 : 22);
            GLint stencil = -1;
            glReadPixels(16, is_flipped ? 9 : 22, 1, 1, GL_STENCIL_INDEX, GL_INT, &stencil);
            CHECK(stencil == 0);
        }
        CHECK((seen[0] > 0.1 && seen[1] == close_to(seen[0])));
    }
}

// Returns all the state that glGet reports, which it finds by trying every enum value.
std::map<std::pair<GLenum, int>, std::array<GLdouble, 4>> all_state(Host& host) {
    std::map<std::pair<GLenum, int>, std::array<GLdouble, 4>> state;
    static const std::vector<GLenum> names = [&] {
        std::vector<GLenum> known;
        std::vector<GLdouble> scratch(1024);
        glActiveTexture(GL_TEXTURE15); // Some old names are known only for the first units.
        for (GLenum name = 0x0B00; name < 0x9400; ++name)
            if (glGetDoublev(name, scratch.data()); glGetError() == GL_NO_ERROR && name != GL_TIMESTAMP &&
                                                    name != GL_DEBUG_LOGGED_MESSAGES &&
                                                    (name < 0x9047 || name > 0x904B))
                known.push_back(name); // The clock, the log and the free memory change on their own.
        glActiveTexture(GL_TEXTURE0);
        host.context.take_errors();
        return known;
    }();
    std::vector<GLdouble> values(1024);
    GLint active = 0;
    glGetIntegerv(GL_ACTIVE_TEXTURE, &active);
    for (int unit = -1; unit < 16; ++unit) {
        glActiveTexture(unit < 0 ? static_cast<GLenum>(active) : GL_TEXTURE0 + unit);
        for (const GLenum name : names) {
            std::fill_n(values.begin(), 4, 0);
            glGetDoublev(name, values.data());
            std::copy_n(values.begin(), 4, state[{name, unit}].begin());
        }
        for (const GLenum name : {GL_SHADER_STORAGE_BUFFER_BINDING, GL_SHADER_STORAGE_BUFFER_START,
                                  GL_UNIFORM_BUFFER_BINDING, GL_UNIFORM_BUFFER_START, GL_UNIFORM_BUFFER_SIZE,
                                  GL_COLOR_WRITEMASK, GL_BLEND_SRC_RGB, GL_BLEND, GL_VIEWPORT})
            if (unit >= 0 && unit < 8)
                glGetDoublei_v(name, unit, state[{name, 100 + unit}].data());
    }
    glActiveTexture(static_cast<GLenum>(active));
    return state;
}

TEST_CASE("whatever state the host has, the picture is the same and the state is left as it was") {
    const mote::Effect effect = effect_of(
        R"("rate": 99, "size": 40, "speed": 50, "spread": 180, "render": [{"soft": 1, "lit": true}, {"distortion": 1}, "sphere",
        {"type": "mesh", "file": "builtin:box"}])",
        R"("scene": {"sky": {}})");
    for (const char* backend : {"cpu", "compute", "pingpong", "stateless"}) {
        INFO(std::string(backend));
        std::array<float, 2> seen{};
        for (const bool is_unusual : {false, true}) {
            Host host;
            GLuint buffer = 0, texture = 0, sampler = 0;
            if (is_unusual) {
                glGenBuffers(1, &buffer);
                glGenTextures(1, &texture);
                glGenSamplers(1, &sampler);
                for (const GLenum target : {GL_ARRAY_BUFFER, GL_COPY_WRITE_BUFFER, GL_PIXEL_UNPACK_BUFFER,
                                            GL_PIXEL_PACK_BUFFER, GL_DRAW_INDIRECT_BUFFER})
                    glBindBuffer(target, buffer);
                glBufferData(GL_ARRAY_BUFFER, 1024, nullptr, GL_STATIC_DRAW);
                for (GLuint unit = 0; unit < 16; ++unit) {
                    glBindBufferRange(GL_SHADER_STORAGE_BUFFER, unit % 8, buffer, 256, 16);
                    glBindBufferRange(GL_UNIFORM_BUFFER, unit, buffer, 512, 32);
                    glActiveTexture(GL_TEXTURE15 - unit * 3 % 16);
                    glBindTexture(GL_TEXTURE_2D_ARRAY, texture);
                    glBindSampler(unit, sampler);
                }
                for (const GLenum capability :
                     {GL_CULL_FACE, GL_BLEND, GL_RASTERIZER_DISCARD, GL_PRIMITIVE_RESTART, GL_SCISSOR_TEST,
                      GL_SAMPLE_ALPHA_TO_COVERAGE})
                    glEnable(capability);
                glScissor(8, 8, 16, 16);
                glCullFace(GL_FRONT_AND_BACK);
                glFrontFace(GL_CW);
                glViewportIndexedf(3, 1, 2, 3, 4);
                glStencilMaskSeparate(GL_BACK, 5);
                glPolygonMode(GL_FRONT_AND_BACK, GL_POINT);
                glBlendEquation(GL_MIN);
                glBlendFunci(2, GL_DST_COLOR, GL_ZERO);
                glColorMaski(0, GL_FALSE, GL_TRUE, GL_TRUE, GL_FALSE);
                glDepthMask(GL_FALSE);
                glPixelStorei(GL_UNPACK_ROW_LENGTH, 3);
                glPixelStorei(GL_PACK_SKIP_ROWS, 2);
            }
            const auto before = all_state(host);
            {
                mote::World world = host.renderer.make_world({.backend = backend});
                const mote::Instance instance = world.add(effect);
                play(world, 2, 0.1);
                CHECK(instance.live_count() == 19);
                host.renderer.draw(world, flat_camera());
            }
            for (const auto& [key, value] : all_state(host))
                if (value != before.at(key))
                    FAIL_CHECK("the state " << doctest::toString(key.first) << " changed at " << key.second);

            glDisable(GL_RASTERIZER_DISCARD);
            glBindBuffer(GL_PIXEL_PACK_BUFFER, 0);
            glPixelStorei(GL_PACK_SKIP_ROWS, 0);
            seen[is_unusual ? 1 : 0] = host.red(16, 16);
        }
        CHECK((seen[0] > 0.1 && seen[0] == seen[1]));
    }
}

TEST_CASE("a hundred instances are one draw call") {
    static int calls = 0;
    Host host;
    mote::World world;
    const mote::Effect effect = effect_of(
        R"("bursts": [{"count": 2}], "speed": 0, "size": 8, "color": [1, 0, 0], "render": {"texture": "builtin:square"})");
    for (int i = 0; i < 100; ++i)
        world.add(effect, {{static_cast<float>(i), 0, 0}});
    GlHooks hooks;
    hooks.observe<&glDrawElementsInstanced>([](auto...) { ++calls; });
    host.renderer.draw(world, flat_camera());
    CHECK(calls == 1);
    CHECK((host.red(16, 16) > 0.9 && host.red(31, 16) > 0.9 && host.red(8, 16) == 0));
}

} // namespace
