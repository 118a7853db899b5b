#include "shaders/cross_compiler.hpp"

#include <stdexcept>

#ifdef MOTE_HAS_SHADER_COMPILERS

#include <glslang/Public/ResourceLimits.h>
#include <glslang/Public/ShaderLang.h>
#include <glslang/SPIRV/GlslangToSpv.h>
#include <spirv_hlsl.hpp>
#include <spirv_msl.hpp>

#include <algorithm>

namespace mote::shader_export {
namespace {

using Spirv = std::vector<uint32_t>;

void replace_all(std::string& text, std::string_view from, std::string_view to) {
    for (size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
        text.replace(at, from.size(), to);
}

// Uniform blocks and textures number their slots separately, so each kind gets a descriptor set.
std::string to_vulkan_glsl(std::string text, bool has_texel_buffers) {
    replace_all(text, "#version 330 core\n",
                has_texel_buffers ? "#version 450\n" : "#version 450\n#define WORDS_IN_TEXTURE\n");
    replace_all(text, "layout(binding = ", "layout(set = 1, binding = ");
    replace_all(text, "gl_VertexID", "gl_VertexIndex");
    replace_all(text, "gl_InstanceID", "gl_InstanceIndex");
    return text;
}

Spirv to_spirv(const std::string& text, EShLanguage stage) {
    [[maybe_unused]] static const bool is_initialised = glslang::InitializeProcess();
    const char* const characters = text.c_str();
    glslang::TShader shader(stage);
    shader.setStrings(&characters, 1);
    shader.setEnvInput(glslang::EShSourceGlsl, stage, glslang::EShClientVulkan, 100);
    shader.setEnvClient(glslang::EShClientVulkan, glslang::EShTargetVulkan_1_0);
    shader.setEnvTarget(glslang::EShTargetSpv, glslang::EShTargetSpv_1_0);
    shader.setAutoMapLocations(true);
    glslang::TProgram program;
    program.addShader(&shader);
    const auto rules = static_cast<EShMessages>(EShMsgSpvRules | EShMsgVulkanRules);
    if (!shader.parse(GetDefaultResources(), 450, false, rules) || !program.link(rules) || !program.mapIO())
        throw std::logic_error(std::string("glslang rejected a shader: ") + shader.getInfoLog() +
                               program.getInfoLog());
    Spirv words;
    glslang::GlslangToSpv(*program.getIntermediate(stage), words);
    return words;
}

// Each stage numbers its own variables, in the order that it declares them. The fragment shader takes the
// vertex shader's.
void match_locations(const Spirv& vertex, Spirv& fragment) {
    const spirv_cross::Compiler producer(vertex), consumer(fragment);
    const spirv_cross::ShaderResources produced = producer.get_shader_resources();
    for (const spirv_cross::Resource& input : consumer.get_shader_resources().stage_inputs) {
        const auto output = std::find_if(
            produced.stage_outputs.begin(), produced.stage_outputs.end(),
            [&](const spirv_cross::Resource& candidate) { return candidate.name == input.name; });
        uint32_t offset = 0;
        if (output == produced.stage_outputs.end() ||
            !consumer.get_binary_offset_for_decoration(input.id, spv::DecorationLocation, offset))
            throw std::logic_error("the vertex shader has no output " + input.name);
        fragment[offset] = producer.get_decoration(output->id, spv::DecorationLocation);
    }
}

void add_resources(const Spirv& words, CompiledPair& pair) {
    const spirv_cross::Compiler compiler(words);
    const spirv_cross::ShaderResources used =
        compiler.get_shader_resources(compiler.get_active_interface_variables());
    const auto add = [&](std::vector<Resource>& all, const spirv_cross::Resource& resource, size_t bytes) {
        const uint32_t slot = compiler.get_decoration(resource.id, spv::DecorationBinding);
        if (const auto next = std::ranges::lower_bound(all, slot, {}, &Resource::slot);
            next == all.end() || next->slot != slot)
            all.insert(next, {resource.name, slot, bytes});
    };
    for (const spirv_cross::Resource& block : used.uniform_buffers)
        add(pair.uniform_blocks, block,
            compiler.get_declared_struct_size(compiler.get_type(block.base_type_id)));
    for (const spirv_cross::Resource& texture : used.sampled_images)
        add(pair.textures, texture, 0);
}

std::string to_hlsl(const Spirv& words) {
    spirv_cross::CompilerHLSL compiler(words);
    spirv_cross::CompilerHLSL::Options options;
    options.shader_model = 50;
    compiler.set_hlsl_options(options);
    // Direct3D matches the stages' signatures by position, so unused inputs stay.
    auto variables = compiler.get_active_interface_variables();
    const spirv_cross::ShaderResources all = compiler.get_shader_resources();
    for (const spirv_cross::Resource& input : all.stage_inputs)
        variables.insert(input.id);
    compiler.set_enabled_interface_variables(std::move(variables));
    return compiler.compile();
}

std::string to_msl(const Spirv& words) {
    spirv_cross::CompilerMSL compiler(words);
    spirv_cross::CompilerMSL::Options options;
    options.set_msl_version(2, 1);
    options.texture_buffer_native = options.enable_decoration_binding = true;
    compiler.set_msl_options(options);
    return compiler.compile();
}

std::string to_glsl(const Spirv& words, bool is_es) {
    spirv_cross::CompilerGLSL compiler(words);
    spirv_cross::CompilerGLSL::Options options;
    options.version = is_es ? 300 : 330;
    options.es = is_es;
    options.enable_420pack_extension = options.vertex.support_nonzero_base_instance = false;
    options.fragment.default_float_precision = options.fragment.default_int_precision =
        spirv_cross::CompilerGLSL::Options::Highp;
    compiler.set_common_options(options);
    compiler.set_enabled_interface_variables(compiler.get_active_interface_variables());
    // A block's instance would be named after its id, which differs between the stages.
    for (const spirv_cross::Resource& block : compiler.get_shader_resources().uniform_buffers)
        compiler.set_name(block.id, "the" + block.name);
    return compiler.compile();
}

} // namespace

CompiledPair cross_compile(const ProgramSource& source, std::string_view target) {
    const bool is_es = target == "essl";
    std::array stages{to_spirv(to_vulkan_glsl(source.vertex, !is_es), EShLangVertex),
                      to_spirv(to_vulkan_glsl(source.fragment, !is_es), EShLangFragment)};
    match_locations(stages[0], stages[1]);
    CompiledPair pair{.entry_point = target == "msl" ? "main0" : "main"};
    for (size_t stage = 0; stage < 2; ++stage) {
        const Spirv& words = stages[stage];
        add_resources(words, pair);
        pair.stages[stage] = target == "spirv"
                                 ? std::string(reinterpret_cast<const char*>(words.data()), 4 * words.size())
                             : target == "hlsl" ? to_hlsl(words)
                             : target == "msl"  ? to_msl(words)
                                                : to_glsl(words, is_es);
    }
    return pair;
}

} // namespace mote::shader_export

#else

mote::shader_export::CompiledPair mote::shader_export::cross_compile(const ProgramSource& /*source*/,
                                                                     std::string_view /*target*/) {
    throw std::runtime_error("this program was built without glslang and SPIRV-Cross. Install their "
                             "libraries, and build it again");
}

#endif
