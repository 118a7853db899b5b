// Counts the OpenGL calls of a frame, which a software driver makes look free.
#include "api/gl_hooks.hpp"
#include "api/gl_host.hpp"

namespace gl_calls_test {
namespace {

struct CallCounts {
    int draws = 0, uploads = 0, copies = 0, queries = 0, others = 0;
};

// Draws a frame to warm up, and counts the calls of the next.
CallCounts count_calls(Host& host, mote::World& world) {
    static CallCounts counts;
    host.renderer.draw(world, flat_camera());
    world.update(0.02);
    GlHooks hooks;
    const auto observe_all = [&]<auto*... Functions>(auto observer) {
        (hooks.observe<Functions>(observer), ...);
    };
    hooks.observe<&glDrawElementsInstanced>([](auto...) { ++counts.draws; });
    hooks.observe<&glBlitFramebuffer>([](auto...) { ++counts.copies; });
    observe_all.operator()<&glBufferData, &glBufferSubData, &glMapBufferRange>(
        [](auto...) { ++counts.uploads; });
    observe_all.operator()<&glGetIntegerv, &glGetIntegeri_v, &glGetBooleanv, &glGetFloatv, &glIsEnabled,
                           &glGetFramebufferAttachmentParameteriv, &glGetError>(
        [](auto...) { ++counts.queries; });
    observe_all.operator()<&glUseProgram, &glBindVertexArray, &glBindBuffer, &glBindBufferBase,
                           &glBindBufferRange, &glActiveTexture, &glBindTexture, &glBindSampler,
                           &glBindFramebuffer, &glViewport, &glEnable, &glDisable, &glBlendFuncSeparate,
                           &glBlendEquationSeparate, &glDepthMask, &glDepthFunc, &glFrontFace, &glUniform1i,
                           &glTexSubImage2D, &glSamplerParameteri>([](auto...) { ++counts.others; });
    counts = {};
    host.renderer.draw(world, flat_camera(99));
    return counts;
}

void add_at_each_depth(mote::World& world, const mote::Effect& effect, int count) {
    for (int i = 0; i < count; ++i)
        world.add(effect, {{static_cast<float>(i % 8 * 20 - 70), 0, static_cast<float>(i) / 8}});
}

constexpr const char* layers = R"("bursts": [{"count": 3}], "spread": 180, "size": 9, "render": [
    {"texture": "builtin:smoke", "lit": true}, {"blend": "additive", "texture": "builtin:spark"},
    {"type": "trail"}, {"type": "mesh", "file": "builtin:box"}])";
constexpr const char* point_light =
    R"("scene": {"lights": [{"type": "point", "position": [0, 9, 9], "intensity": 90}]})";

TEST_CASE("interleaved instances take one upload, and at most ten calls for each draw") {
    Host host;
    mote::World world;
    add_at_each_depth(world, effect_of(layers, point_light), 100);
    const CallCounts calls = count_calls(host, world);
    CHECK(calls.draws == 301);
    CHECK(calls.uploads == 1);
    CHECK(calls.draws + calls.queries + calls.others <= 10 * calls.draws);

    world.set_group_by_renderer(true);
    CHECK(count_calls(host, world).draws == 4);
}

TEST_CASE("one draw for many instances gives the picture of separate draws, with each one's own lights") {
    Host host;
    const mote::Effect effect = effect_of(layers, point_light);
    mote::World together;
    together.set_group_by_renderer(true);
    std::vector<uint8_t> expected(size_t{32} * 32 * 4);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    for (const float x : {-60.F, 0.F, 60.F}) {
        const mote::Transform transform{{x, x / 2, 0}, {0, x / 50, 0.3F, 1}, 2 + x / 60};
        mote::World alone;
        alone.add(effect, transform);
        together.add(effect, transform);
        alone.update(0.2);
        host.renderer.draw(alone, flat_camera());
    }
    glReadPixels(0, 0, 32, 32, GL_RGBA, GL_UNSIGNED_BYTE, expected.data());
    together.update(0.2);
    CHECK((Host::picture(host.renderer, together, flat_camera()) == expected));
    CHECK(std::ranges::count_if(expected, [](uint8_t channel) { return channel > 20 && channel < 235; }) >
          30);
}

TEST_CASE("the heat haze of many instances takes one copy of the framebuffer") {
    Host host;
    mote::World world;
    const std::string emitter =
        R"("bursts": [{"count": 2}], "size": 9, "render": [{}, {"distortion": 1, "order": 1}])";
    add_at_each_depth(world, effect_of(emitter), 1);
    const int copies_for_one = count_calls(host, world).copies;
    mote::World many;
    add_at_each_depth(many, effect_of(emitter), 200);
    const CallCounts calls = count_calls(host, many);
    CHECK((copies_for_one == 2 && calls.copies == 2 && calls.draws == 2)); // The other copy is of the depth.
}

TEST_CASE(
    "without restoring, a draw makes few queries, ignores the host's other state, and keeps its target") {
    Host host;
    mote::World world;
    add_at_each_depth(world, effect_of(layers), 8);
    const int restoring = count_calls(host, world).queries;
    const std::vector<uint8_t> expected = Host::picture(host.renderer, world, flat_camera());

    host.renderer.set_restore_state(false);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glEnable(GL_CULL_FACE);
    glCullFace(GL_FRONT_AND_BACK);
    glEnable(GL_RASTERIZER_DISCARD);
    glColorMask(GL_FALSE, GL_TRUE, GL_TRUE, GL_TRUE);
    glEnable(GL_SCISSOR_TEST);
    glScissor(0, 0, 32, 32);
    host.renderer.draw(world, flat_camera());
    std::vector<uint8_t> found(expected.size());
    glReadPixels(0, 0, 32, 32, GL_RGBA, GL_UNSIGNED_BYTE, found.data());
    CHECK((found == expected));

    const auto integer = [](GLenum name) {
        GLint value = -1;
        glGetIntegerv(name, &value);
        return static_cast<GLuint>(value);
    };
    CHECK((integer(GL_DRAW_FRAMEBUFFER_BINDING) == host.framebuffer && integer(GL_DEPTH_FUNC) == GL_LESS &&
           glIsEnabled(GL_SCISSOR_TEST) == GL_TRUE));
    CHECK((integer(GL_DEPTH_WRITEMASK) == GL_TRUE && integer(GL_VERTEX_ARRAY_BINDING) == 0 &&
           integer(GL_SAMPLER_BINDING) == 0 && glIsEnabled(GL_BLEND) == GL_FALSE));
    const int skipping = count_calls(host, world).queries;
    CHECK((skipping <= 36 && restoring > 100));
}

} // namespace
} // namespace gl_calls_test
