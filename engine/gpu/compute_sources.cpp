#include "gpu/compute_sources.hpp"

#include "draw/glsl.hpp"
#include "draw/shader_source.hpp"
#include "runtime/particle_lights.hpp"

#include <fmt/core.h>

namespace mote::gpu {
namespace {

std::string source_with(const char* shader, const EmitterProgram& program, const ir::Kernel& kernel,
                        const std::string& constants) {
    return shader_source(
        shader, {{"constants",
                  emitter_constants(program) +
                      fmt::format("#define READS_PARENT {:d}\n", kernel.reads(ir::Bank::parent)) + constants},
                 {"kernel", to_glsl(kernel)}});
}

// Each event has a region of the site buffer that is large enough for the spawn or the step kernel.
std::string event_calls(const EmitterProgram& program, EventOutput::Sites EventOutput::*sites) {
    std::string text = "#define RECORD_EVENTS";
    size_t region = 0;
    for (const EventOutput& event : program.events) {
        for (size_t site = 0; site < (event.*sites).count; ++site)
            text += fmt::format(" record_event({}u, {}u, {}u, {}u);", region, event.max_sites(), site,
                                (event.*sites).first_output + site * spawn_batch_words);
        region += event.max_sites();
    }
    return text + '\n';
}

} // namespace

std::string spawn_source(const EmitterProgram& program) {
    return source_with("compute/spawn.comp", program, program.spawn,
                       event_calls(program, &EventOutput::in_spawn));
}

std::string step_source(const EmitterProgram& program) {
    return source_with("compute/step.comp", program, program.step,
                       event_calls(program, &EventOutput::in_step) +
                           fmt::format("#define COMPACTS {:d}\n", step_compacts(program)));
}

std::string probe_source(const EmitterProgram& program, const Interaction& interaction) {
    return source_with("compute/probe.comp", program, interaction.probe, "");
}

std::string sum_source(const EmitterProgram& program, const Interaction& interaction) {
    std::string constants =
        glsl_constant("first_sum", interaction.first_sum) + glsl_constant("sum_count", interaction.sums) +
        glsl_constant("published_count", interaction.probe.outputs.size()) + "#define VISIT_ALL";
    for (const int32_t offset : interaction.id_offsets)
        constants += fmt::format(" visit({});", offset);
    constexpr std::array shaders{"compute/sum_total.comp", "compute/sum_all_pairs.comp",
                                 "compute/sum_within_radius.comp", "compute/sum_by_id.comp"};
    return source_with(shaders.at(static_cast<size_t>(interaction.kind)), program, interaction.pair_kernel,
                       constants + '\n');
}

std::string draw_source(const EmitterProgram& program, const Draw& draw) {
    return source_with("compute/write_streams.comp", program, draw.kernel,
                       glsl_constant("stream_count", draw.vertex_streams) + draw_constants(draw));
}

std::string strip_source(const EmitterProgram& program, const ir::Kernel& strip_kernel) {
    return source_with("compute/strip_points.comp", program, strip_kernel, "");
}

std::string lights_source(const Draw& draw) {
    const auto streams = light_streams(*draw.state);
    return shader_source(
        "compute/select_lights.comp",
        {{"constants", glsl_constants("uint", "light_streams", {streams.begin(), streams.end()})}});
}

std::string state_source(const EmitterProgram& program) {
    return source_with("compute/write_streams.comp", program, program.state,
                       glsl_constant("stream_count", program.state.outputs.size()) + draw_constants({}));
}

std::vector<std::pair<std::string, std::string>> compute_sources(const EmitterProgram& program) {
    std::vector<std::pair<std::string, std::string>> sources{{"spawn", spawn_source(program)},
                                                             {"step", step_source(program)}};
    for (const Interaction& interaction : program.interactions) {
        sources.emplace_back("probe", probe_source(program, interaction));
        sources.emplace_back("sum", sum_source(program, interaction));
    }
    for (size_t i = 0; i < program.draws.size(); ++i) {
        if (const auto& strip_kernel = program.draws[i].strip_kernel)
            sources.emplace_back(fmt::format("strip {}", i), strip_source(program, *strip_kernel));
        sources.emplace_back(fmt::format("draw {}", i), draw_source(program, program.draws[i]));
    }
    sources.emplace_back("state", state_source(program));
    return sources;
}

} // namespace mote::gpu
