#pragma once

#include "draw/shader_source.hpp"

#include <cstdint>
#include <vector>

// Adapts Mote's shaders to OpenGL drivers.
namespace mote::gl {

enum class Api { gl, gles };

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
