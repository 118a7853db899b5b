#include "compiler/analysis/backend_choice.hpp"
#include "compiler/compiler.hpp"
#include "gl/shader_source.hpp"
#include "gpu/indexed_sources.hpp"
#include "gpu/vertex_source.hpp"
#include "render/particle_shaders.hpp"
#include "support/harness.hpp"
#include "support/process.hpp"

#include <algorithm>

namespace mote::test {
namespace {

// A software driver accepts GLSL that others reject, so these tests use the reference compiler.
void check_links(const gl::ProgramSource& source, gl::Api api) {
    const TemporaryFolder folder;
    const Outcome outcome =
        run({"glslangValidator", "-l", folder.write("s.vert", gl::to_dialect(source.vertex, api)),
             folder.write("s.frag", gl::to_dialect(source.fragment, api))});
    CHECK_MESSAGE(outcome.status == 0, outcome.output);
}

TEST_CASE("all shader files are ASCII") {
    for (const auto& file : gl::embedded_shaders())
        CHECK_MESSAGE(
            std::ranges::all_of(file.second, [](char c) { return c == '\n' || (c >= ' ' && c <= '~'); }),
            file.first);
    CHECK(gl::embedded_shaders().size() > 50);
}

TEST_CASE("the shaders of the scene compile and link as GLSL 3.30 and GLSL ES 3.00") {
    for (const std::string name :
         {"scene/object", "scene/sky", "render/sky_procedural", "render/sky_panorama",
          "scene/bloom_downsample", "scene/bloom_upsample", "scene/tone_map", "scene/convert_srgb"}) {
        INFO(name);
        for (const gl::Api api : {gl::Api::gl, gl::Api::gles})
            check_links({gl::shader_source(name == "scene/object" ? "scene/object.vert" : "fullscreen.vert"),
                         gl::shader_source(name + ".frag")},
                        api);
    }
}

TEST_CASE("the shaders of every renderer and feature compile and link as GLSL 3.30 and GLSL ES 3.00") {
    const auto program = compiled(one_emitter(R"("shape": "grid", "bursts": [{"count": 100}], "render": [
        {}, {"blend": "opaque"}, {"blend": "premultiplied", "texture": "builtin:square"}, {"alpha_test": 0.5},
        {"facing": "velocity", "soft": 1}, {"facing": "axis", "lit": true}, {"facing": "world", "lit": true},
        {"flipbook": {"grid": [2, 2], "blend": true}}, {"distortion": 1}, {"blend": "screen", "alpha_power": 2},
        "point", "sphere", {"type": "mesh", "file": "builtin:box"}, "trail", "surface"])"));
    for (const Draw& draw : program->emitters[0].draws) {
        for (const bool is_blended : {false, true}) {
            const gl::ProgramSource source =
                particle_shaders(*draw.state, gpu::stored_vertices_glsl(draw.is_sorted(), is_blended),
                                 {is_blended ? Pass::blended : Pass::solid, is_blended, is_blended});
            for (const gl::Api api : {gl::Api::gl, gl::Api::gles})
                check_links(source, api);
        }
    }
}

TEST_CASE("the gallery's shaders for pingpong and stateless pass the reference compiler") {
    const TemporaryFolder folder;
    size_t shaders = 0;
    for (const std::string& path : files_in(source_path("effects"), ".json")) {
        const auto program = compile_file(path).program;
        std::vector<std::string> call{"glslangValidator"};
        const auto add = [&](const char* stage, const std::string& source) {
            CHECK(source.starts_with("#version 330 core\n"));
            call.push_back(
                folder.write(std::to_string(call.size()) + stage, gl::to_dialect(source, gl::Api::gl)));
        };
        for (const EmitterProgram& emitter : program->emitters) {
            for (const Backend backend : {Backend::pingpong, Backend::stateless}) {
                if (!unsupported_reason(backend, emitter).empty())
                    continue;
                const gpu::IndexedSources sources(emitter, backend);
                for (const auto& titled : sources.all())
                    add(".frag", titled.second);
                for (const Draw& draw : emitter.draws)
                    add(".vert", particle_shaders(*draw.state, sources.vertex_source(draw), {}).vertex);
            }
        }
        shaders += call.size() - 1;
        const Outcome outcome = call.size() > 1 ? run(call) : Outcome{};
        CHECK_MESSAGE(outcome.status == 0, path, outcome.output);
    }
    CHECK(shaders > 100);
}

} // namespace
} // namespace mote::test
