// CTest runs this file in an OpenGL ES 3.0 context.
#include "api/gl_host.hpp"

namespace {

TEST_CASE("an OpenGL ES host gets the particles, its own state back, and no GPU simulation" *
          doctest::skip(std::getenv("MOTE_GL_API") == nullptr)) { // NOLINT(concurrency-mt-unsafe)
    Host host;
    REQUIRE(std::string(reinterpret_cast<const char*>(glGetString(GL_VERSION))).starts_with("OpenGL ES 3.0"));
    const mote::Effect effect = effect_of(R"("bursts": [{"count": 1}], "speed": 0, "size": 100,
        "color": [0.5, 0, 0], "render": {"texture": "builtin:square", "soft": 1})");
    glEnable(GL_CULL_FACE);
    glCullFace(GL_FRONT_AND_BACK);
    mote::World world = host.renderer.make_world();
    world.add(effect);
    const std::vector<uint8_t> picture = Host::picture(host.renderer, world, flat_camera());
    CHECK(picture[size_t{4} * (16 * 32 + 16)] == 188); // 0.5 in sRGB.
    CHECK(picture[0] == 0);
    CHECK(glIsEnabled(GL_CULL_FACE) == GL_TRUE);
    CHECK_THROWS_AS(host.renderer.make_world({.backend = "compute"}).add(effect), std::runtime_error);
}

} // namespace
