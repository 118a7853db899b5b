#include "compiler/analysis/backend_choice.hpp"
#include "compiler/compiler.hpp"
#include "draw/particle_shaders.hpp"
#include "draw/shader_source.hpp"
#include "format/files.hpp"
#include "gpu/indexed_sources.hpp"
#include "gpu/vertex_source.hpp"
#include "support/harness.hpp"
#include "support/process.hpp"

#include <nlohmann/json.hpp>

#include <algorithm>

namespace mote::test {
namespace {

// A software driver accepts GLSL that others reject, so these tests use the reference compiler.
void check_links(const ProgramSource& source, gl::Api api) {
    const TemporaryFolder folder;
    const Outcome outcome =
        run({"glslangValidator", "-l", folder.write("s.vert", gl::to_dialect(source.vertex, api)),
             folder.write("s.frag", gl::to_dialect(source.fragment, api))});
    CHECK_MESSAGE(outcome.status == 0, outcome.output);
}

TEST_CASE("all shader files are ASCII") {
    for (const auto& file : embedded_shaders())
        CHECK_MESSAGE(
            std::ranges::all_of(file.second, [](char c) { return c == '\n' || (c >= ' ' && c <= '~'); }),
            file.first);
    CHECK(embedded_shaders().size() > 50);
}

TEST_CASE("the shaders of the scene compile and link as GLSL 3.30 and GLSL ES 3.00") {
    for (const std::string name : {"scene/object", "scene/sky", "scene/bloom_downsample",
                                   "scene/bloom_upsample", "scene/tone_map", "scene/convert_srgb"}) {
        INFO(name);
        for (const gl::Api api : {gl::Api::gl, gl::Api::gles})
            check_links({shader_source(name == "scene/object" ? "scene/object.vert" : "fullscreen.vert"),
                         shader_source(name + ".frag")},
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
            const ProgramSource source =
                particle_shaders(*draw.state, stored_vertices_glsl(draw.is_sorted(), is_blended),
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

TEST_CASE("`mote shaders` writes valid shaders for each target, and a manifest that lists them") {
    const TemporaryFolder folder;
    const std::string effect = folder.write("é.json", one_emitter(R"-("name": "a\"b", "rate": 9, "render": [
        {"soft": 1, "lit": true, "pixel": {"color": "vec4(uv, 0, 1)"}}, {"type": "mesh", "file": "builtin:box"}, "trail"])-"));
    std::vector<std::string> first_names;
    for (const std::string target : {"spirv", "hlsl", "msl", "glsl", "essl"}) {
        INFO(target);
        const Outcome outcome =
            run({"mote", "shaders", effect, "-o", folder.path("out/s"), "--target", target});
        REQUIRE_MESSAGE(outcome.status == 0, outcome.errors);
        const auto manifest =
            nlohmann::json::parse(read_file(folder.path("out/s/é." + target + ".json"), 1 << 20).bytes);
        std::vector<std::string> names;
        std::string last_renderer;
        for (const auto& pair : manifest.at("shaders")) {
            names.push_back(pair.at("name"));
            CHECK(pair.at("emitter") == "a\"b");
            CHECK(!pair.at("uniform_blocks").empty());
            if (std::exchange(last_renderer, pair.at("renderer")) == pair.at("renderer"))
                continue; // One variant of each renderer is checked.
            for (const std::string stage : {"vertex", "fragment"}) {
                const std::string file = folder.path("out/s/" + pair.at(stage).get<std::string>()),
                                  kind = stage.substr(0, 4) == "vert" ? "vert" : "frag";
                const Outcome checked =
                    target == "spirv"  ? run({"spirv-val", "--target-env", "vulkan1.0", file})
                    : target == "hlsl" ? run({"glslangValidator", "-D", "-V", "-e", "main", "-S", kind,
                                              "--auto-map-locations", "-o", folder.path("check.spv"), file})
                    : target == "msl"  ? Outcome{contains(read_file(file, 1 << 20).bytes, " main0(") ? 0 : 1}
                                       : run({"glslangValidator", "-S", kind, file});
                CHECK_MESSAGE(checked.status == 0, checked.output, checked.errors);
            }
        }
        CHECK(last_renderer == "trail");
        if (first_names.empty())
            first_names = names;
        CHECK(names == first_names);
    }
    CHECK(run({"mote", "shaders", effect, "-o", folder.path(), "--target", "wgsl"}).status == 2);
    CHECK(run({"mote", "shaders", effect, "-o", effect, "--target", "spirv"}).status == 2);
    CHECK(run({"mote", "shaders", folder.write("bad.json", "{"), "-o", folder.path(), "--target", "spirv"})
              .status == 1);
}

} // namespace
} // namespace mote::test
