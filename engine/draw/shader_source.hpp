#pragma once

#include <map>
#include <string>

// Mote's shaders are written in GLSL 3.30, or 4.30 for compute shaders, with two additions: `#include
// "name"`, and `binding = N` in the layout of every uniform block and sampler.
namespace mote {

using ShaderFiles = std::map<std::string, std::string, std::less<>>;

// Returns the files under shaders/, by their paths from there.
const ShaderFiles& embedded_shaders();

// Returns a shader file with its includes expanded. Names are looked up in `files` first, and then among the
// embedded shaders.
std::string shader_source(std::string_view name, const ShaderFiles& files = {});

// The expanded sources of a program's stages. Either the first two or the last is set.
struct ProgramSource {
    std::string vertex = {}, fragment = {}, compute = {};
};

} // namespace mote
