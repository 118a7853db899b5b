#include "cli/commands.hpp"
#include "compiler/compiler.hpp"
#include "draw/particle_shaders.hpp"
#include "format/files.hpp"
#include "format/json.hpp"
#include "format/text.hpp"
#include "modules/renderers/draw_state.hpp"
#include "shaders/cross_compiler.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <set>

namespace mote::cli {
namespace {

using shader_export::Resource;

std::string resources_json(const std::vector<Resource>& resources) {
    std::vector<std::string> entries;
    entries.reserve(resources.size());
    for (const auto& [name, slot, bytes] : resources)
        entries.push_back(fmt::format(R"({{"name": "{}", "slot": {}{}}})", name, slot,
                                      bytes > 0 ? fmt::format(R"(, "size": {})", bytes) : ""));
    return '[' + join(entries, ", ") + ']';
}

} // namespace

int shaders(const Arguments& arguments) {
    // A game's effects are compiled for embedding, which changes their shaders.
    const Compilation compilation = compile_file(arguments.file, Purpose::embedding);
    print_diagnostics(compilation.diagnostics);
    if (!compilation.program)
        throw InvalidEffect();
    const std::string& target = arguments.target;
    const std::string extension = target == "spirv" ? "spv" : target == "msl" ? "metal" : target;
    const std::filesystem::path folder = native_path(arguments.output);
    const std::filesystem::path manifest =
        folder / native_path(arguments.file).stem().concat("." + target + ".json");
    if (std::error_code error; std::filesystem::create_directories(folder, error), error)
        throw UsageError(
            fmt::format("cannot make the folder {}: {}", in_quotes(arguments.output), error.message()));

    std::set<std::string> written;
    std::vector<std::string> entries;
    for (const EmitterProgram& emitter : compilation.program->emitters) {
        for (const Draw& draw : emitter.draws) {
            for (const ShaderVariant& variant : host_variants(*draw.state)) {
                const auto [name, source] = host_shaders(draw, variant);
                if (!written.insert(name).second)
                    continue;
                const shader_export::CompiledPair pair = shader_export::cross_compile(source, target);
                const std::array files{fmt::format("{}.vert.{}", name, extension),
                                       fmt::format("{}.frag.{}", name, extension)};
                for (size_t stage = 0; stage < 2; ++stage)
                    write_file(path_text(folder / files[stage]), pair.stages[stage]);
                entries.push_back(fmt::format(
                    R"(    {{
      "name": "{}", "emitter": {}, "renderer": "{}",
      "pass": "{}", "encodes_srgb": {}, "has_instance_lights": {}, "has_vertex_inputs": {},
      "vertex": "{}", "fragment": "{}", "entry_point": "{}",
      "uniform_blocks": {},
      "textures": {}
    }})",
                    name, json_string(emitter.name), draw.state->name,
                    variant.pass == Pass::solid ? "solid" : "blended", variant.encodes_srgb,
                    variant.has_instance_lights, draw.state->mesh != nullptr, files[0], files[1],
                    pair.entry_point, resources_json(pair.uniform_blocks), resources_json(pair.textures)));
            }
        }
    }
    write_file(path_text(manifest), fmt::format("{{\n  \"target\": \"{}\",\n  \"shaders\": [\n{}\n  ]\n}}\n",
                                                target, join(entries, ",\n")));
    return success;
}

} // namespace mote::cli
