#include "bench/game.hpp"
#include "mote/gl.hpp"
#include "system/headless_context.hpp"

#include <glad/gl.h>
#include <glm/ext/matrix_clip_space.hpp>
#include <glm/ext/matrix_transform.hpp>

#include <cstdlib>
#include <dlfcn.h>

namespace mote::bench {

double longest_first_frame(bool is_prepared) {
    setenv("MESA_SHADER_CACHE_DISABLE", "true", 1);
    gl::HeadlessContext context;
    using Function = void (*)();
    // The headless context has loaded this library.
    const auto loader = reinterpret_cast<Function (*)(const char*)>(
        dlsym(dlopen("libEGL.so.1", RTLD_NOW), "eglGetProcAddress"));
    const gl::Texture color{context.device(), {gl::Format::rgba16f, 160, 90}},
        depth{context.device(), {gl::Format::depth24, 160, 90}};
    const gl::RenderTarget target{context.device(), {{&color}, {&depth}}};
    glBindFramebuffer(GL_FRAMEBUFFER, target.framebuffer().name);
    glViewport(0, 0, 160, 90);
    const glm::mat4 view = glm::translate(glm::mat4(1), {0, -1, -15}),
                    projection = glm::perspective(1.F, 16 / 9.F, 0.1F, 100.F);

    GlRenderer renderer(loader);
    World world = renderer.make_world({.threads = 1, .backend = "cpu"});
    const Effect effect = Effect::parse(gallery_effect("explosion"));
    while (is_prepared && !renderer.prepare(world, effect)) {
    }
    glFinish();
    std::chrono::duration<double> longest{};
    for (int frame = 0; frame < 60; ++frame) {
        const auto start = std::chrono::steady_clock::now();
        if (frame == 0)
            world.add(effect);
        world.update(1.0 / 60);
        glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
        renderer.draw(world, {&view[0][0], &projection[0][0]});
        glFinish();
        longest = std::max<std::chrono::duration<double>>(longest, std::chrono::steady_clock::now() - start);
    }
    return longest.count();
}

} // namespace mote::bench
