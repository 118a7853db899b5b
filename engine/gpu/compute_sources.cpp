#include "gpu/compute_sources.hpp"

#include "gl/shader_source.hpp"
#include "gpu/glsl.hpp"

#include <fmt/core.h>

namespace mote::gpu {
namespace {

std::string constant(const char* name, auto value) {
    return fmt::format("const uint {} = {}u;\n", name, static_cast<size_t>(value));
}

std::string source_with(const char* shader, const EmitterProgram& program, const ir::Kernel& kernel,
                        const std::string& constants) {
    return gl::shader_source(
        shader,
        {{"constants", constant("attribute_count", program.attributes.size()) +
                           constant("copy_attribute", program.copy_attribute.value_or(0)) + constants},
         {"kernel", glsl_library({&kernel}) + to_glsl(kernel)}});
}

} // namespace

std::string spawn_source(const EmitterProgram& program) {
    return source_with("compute/spawn.comp", program, program.spawn,
                       constant("batch_words", birth_batch_words) + constant("birth_copy", BirthInput::copy) +
                           constant("birth_number", BirthInput::number) +
                           constant("birth_id", BirthInput::id));
}

std::string step_source(const EmitterProgram& program) {
    return source_with("compute/step.comp", program, program.step, "");
}

std::string look_source(const EmitterProgram& program, const Draw& draw) {
    return source_with("compute/look.comp", program, draw.look,
                       constant("record_words", draw.instance_words));
}

std::string state_source(const EmitterProgram& program) {
    return source_with("compute/look.comp", program, program.state,
                       constant("record_words", sizeof(ParticleState) / 4));
}

std::vector<std::pair<std::string, std::string>> compute_sources(const EmitterProgram& program) {
    std::vector<std::pair<std::string, std::string>> sources{{"spawn", spawn_source(program)},
                                                             {"step", step_source(program)}};
    for (size_t i = 0; i < program.draws.size(); ++i)
        sources.emplace_back(fmt::format("look {}", i), look_source(program, program.draws[i]));
    sources.emplace_back("state", state_source(program));
    return sources;
}

} // namespace mote::gpu
