#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

// Mote's shaders are written in GLSL 3.30, or 4.30 for compute shaders, with two additions: `#include
// "name"`, and `binding = N` in the layout of every uniform block and sampler.
namespace mote::gl {

enum class Api { gl, gles };

using ShaderFiles = std::map<std::string, std::string, std::less<>>;

// Returns the files under shaders/, by their paths from there.
const ShaderFiles& embedded_shaders();

// Returns a shader file with its includes expanded. Names are looked up in `files` first, and then among the
// embedded shaders.
std::string shader_source(std::string_view name, const ShaderFiles& files = {});

// A resource that a shader declares with `binding = N`.
struct ShaderBinding {
    enum class Kind { uniform_block, texture, storage_block } kind;
    uint32_t slot;
    std::string name;
    bool is_read_only;
};
std::vector<ShaderBinding> find_bindings(std::string_view source);

// Converts expanded source to the GLSL that a driver for `api` accepts.
std::string to_dialect(std::string_view source, Api api);

} // namespace mote::gl
