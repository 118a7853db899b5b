#pragma once

#include "compiler/analysis/backend_choice.hpp"
#include "gl/dialect.hpp"

namespace mote::gl {

using Function = void (*)();

// Loads the functions of the current context. `loader` returns a function's address, for example
// glfwGetProcAddress. Throws Unsupported if the context is older than OpenGL 3.3 or OpenGL ES 3.0.
void load_functions(Function (*loader)(const char* name));

// The version and limits of a context.
struct Capabilities {
    // Queries the current context, whose functions must be loaded.
    static Capabilities query();

    bool is_desktop(int min_version = 0) const { return api == Api::gl && version >= min_version; }
    bool has_compute() const { return is_desktop(43); }

    Api api = Api::gl;
    int version = 0;      // Ten times the major version, plus the minor version.
    std::string renderer; // The driver's name for the GPU.
    GpuCapabilities simulation;

    int max_texture_size = 0, max_cube_map_size = 0; // Texels on a side.
    size_t max_fetched_words = 0;                    // In a buffer that is bound with Device::set_words.
    size_t uniform_alignment = 0; // Bytes: a multiple of 16 that divides every uniform block's offset.
    bool has_clip_control = false, has_parallel_compile = false;
    bool has_float_targets = true; // Whether textures of 16-bit floats can be drawn into.
};

// OpenGL ES 3.0 has no texture buffers, so a buffer of words is copied to a texture with rows of this length.
// shaders/words.glsl has the same number.
inline constexpr int words_per_row = 2048;

} // namespace mote::gl
