#include "compiler/analysis/backend_choice.hpp"
#include "compiler/compiler.hpp"
#include "gl/shader_source.hpp"
#include "gpu/device_records.hpp"
#include "gpu/indexed_sources.hpp"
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
    std::set<std::pair<std::string, std::string>> pairs;
    for (const Draw& draw : program->emitters[0].draws) {
        for (const Pass pass : {Pass::solid, Pass::blended}) {
            const bool other_variants = pass == Pass::blended;
            const ParticleShaders shaders(draw, gpu::stored_records_glsl(draw.is_sorted(), other_variants),
                                          pass, {other_variants, other_variants});
            pairs.emplace(shaders.vertex, shaders.fragment);
        }
    }

    const TemporaryFolder folder;
    for (const auto& [vertex, fragment] : pairs) {
        const Outcome outcome =
            run({"glslangValidator", "-l", folder.write("s.vert", vertex), folder.write("s.frag", fragment)});
        CHECK_MESSAGE(outcome.status == 0, outcome.output);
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
            call.push_back(folder.write(std::to_string(call.size()) + stage, source));
        };
        for (const EmitterProgram& emitter : program->emitters) {
            for (const Backend backend : {Backend::pingpong, Backend::stateless}) {
                if (!unsupported_reason(backend, emitter).empty())
                    continue;
                const gpu::IndexedSources sources(emitter, backend);
                for (const auto& titled : sources.all())
                    add(".frag", titled.second);
                for (const Draw& draw : emitter.draws)
                    add(".vert", ParticleShaders(draw, sources.records(draw), Pass::blended).vertex);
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
