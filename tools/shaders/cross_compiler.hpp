#pragma once

#include "draw/shader_source.hpp"

#include <array>
#include <cstdint>
#include <vector>

// Translates Mote's shaders to other languages, through glslang and SPIRV-Cross.
namespace mote::shader_export {

struct Resource {
    std::string name;
    uint32_t slot;
    size_t bytes = 0; // Of a uniform block.
};

struct CompiledPair {
    std::array<std::string, 2> stages; // The bytes of the vertex shader's file, and of the fragment shader's.
    const char* entry_point = "main";
    std::vector<Resource> uniform_blocks, textures; // Those that either stage uses, by slot.
};

// `target` is a name that `mote shaders` accepts. Throws std::runtime_error if this build lacks the
// libraries.
CompiledPair cross_compile(const ProgramSource& source, std::string_view target);

} // namespace mote::shader_export
