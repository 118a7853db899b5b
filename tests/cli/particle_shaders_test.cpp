#include "gl/shader_source.hpp"
#include "render/particle_shaders.hpp"
#include "support/harness.hpp"
#include "support/process.hpp"

#include <set>

namespace mote::test {
namespace {

// A software driver accepts GLSL that others refuse, so the reference compiler has a say.
TEST_CASE("the shaders of every renderer and feature compile and link as GLSL 3.30") {
    const auto program = compiled(one_emitter(R"("shape": "grid", "bursts": [{"count": 100}], "render": [
        {}, {"blend": "opaque"}, {"blend": "premultiplied", "texture": "builtin:square"}, {"alpha_test": 0.5},
        {"facing": "velocity", "soft": 1}, {"facing": "axis", "lit": true}, {"facing": "world", "lit": true},
        {"flipbook": {"grid": [2, 2], "blend": true}}, {"distortion": 1}, {"blend": "screen", "alpha_power": 2},
        "point", "sphere", {"type": "mesh", "file": "builtin:box"}, "trail", "surface"])"));
    std::set<ParticleShader> shaders;
    for (const Draw& draw : program->emitters[0].draws)
        for (const Pass pass : {Pass::solid, Pass::blended})
            shaders.emplace(*draw.appearance, pass);

    const TemporaryFolder folder;
    for (const ParticleShader& shader : shaders) {
        const gl::ShaderFiles generated{{"defines", shader.defines}};
        const Outcome outcome =
            run({"glslangValidator", "-l",
                 folder.write("s.vert", gl::shader_source(shader.vertex_file, generated)),
                 folder.write("s.frag", gl::shader_source(shader.fragment_file, generated))});
        INFO(shader.vertex_file, "\n", shader.defines, outcome.output);
        CHECK(outcome.status == 0);
    }
}

} // namespace
} // namespace mote::test
