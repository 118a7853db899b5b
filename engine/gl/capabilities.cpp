#include "gl/capabilities.hpp"

#include "gl/state_cache.hpp"

#include <algorithm>
#include <numeric>

namespace mote::gl {
namespace {

std::string to_string(const GLubyte* text) {
    return text != nullptr ? reinterpret_cast<const char*>(text) : "";
}

Api api_of(std::string_view version) { return version.starts_with("OpenGL ES") ? Api::gles : Api::gl; }

bool has_extension(std::string_view name) {
    const auto count = static_cast<GLuint>(get_integer(GL_NUM_EXTENSIONS));
    for (GLuint i = 0; i < count; ++i)
        if (to_string(glGetStringi(GL_EXTENSIONS, i)) == name)
            return true;
    return false;
}

bool is_software_renderer(const std::string& renderer) {
    constexpr std::array names{"llvmpipe", "softpipe", "SwiftShader", "Software", "Basic Render"};
    return std::ranges::any_of(names,
                               [&](const char* name) { return renderer.find(name) != std::string::npos; });
}

} // namespace

void load_functions(Function (*loader)(const char*)) {
    const auto get_string = reinterpret_cast<PFNGLGETSTRINGPROC>(loader("glGetString"));
    const std::string version = get_string != nullptr ? to_string(get_string(GL_VERSION)) : "";
    if (version.empty())
        throw Unsupported("no OpenGL context is current on this thread");
    const bool is_supported = api_of(version) == Api::gles
                                  ? gladLoadGLES2(loader) != 0 && GLAD_GL_ES_VERSION_3_0 != 0
                                  : gladLoadGL(loader) != 0 && GLAD_GL_VERSION_3_3 != 0;
    if (!is_supported)
        throw Unsupported("OpenGL 3.3 or OpenGL ES 3.0 is needed, and this context has " + version);
}

Capabilities Capabilities::query() {
    const std::string version = to_string(glGetString(GL_VERSION));
    Capabilities found{.api = api_of(version),
                       .version = 10 * get_integer(GL_MAJOR_VERSION) + get_integer(GL_MINOR_VERSION),
                       .renderer = to_string(glGetString(GL_RENDERER)),
                       .max_texture_size = get_integer(GL_MAX_TEXTURE_SIZE),
                       .max_cube_map_size = get_integer(GL_MAX_CUBE_MAP_TEXTURE_SIZE)};
    found.uniform_alignment =
        std::lcm<size_t, size_t>(16, std::max(get_integer(GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT), 1));
    found.simulation.is_software = is_software_renderer(found.renderer);
    found.simulation.max_texture_size = static_cast<size_t>(found.max_texture_size);
    if (found.api == Api::gles) {
        found.simulation.no_gpu_reason =
            "the GPU back ends need desktop OpenGL, and this context has " + version;
        found.max_fetched_words = static_cast<size_t>(found.max_texture_size) * words_per_row;
        found.has_float_targets = found.version >= 32 || has_extension("GL_EXT_color_buffer_float") ||
                                  has_extension("GL_EXT_color_buffer_half_float");
    } else {
        found.max_fetched_words = static_cast<size_t>(get_integer(GL_MAX_TEXTURE_BUFFER_SIZE));
    }
    found.has_clip_control =
        has_extension(found.api == Api::gles ? "GL_EXT_clip_control" : "GL_ARB_clip_control");

    found.has_parallel_compile =
        has_extension("GL_KHR_parallel_shader_compile") || has_extension("GL_ARB_parallel_shader_compile");

    if (found.has_compute()) {
        GLint64 bytes = 0;
        glGetInteger64v(GL_MAX_SHADER_STORAGE_BLOCK_SIZE, &bytes);
        found.simulation.max_buffer_bytes = static_cast<size_t>(bytes);
    } else {
        found.simulation.no_compute_reason =
            "compute shaders need OpenGL 4.3, and this machine has " + version;
    }
    return found;
}

} // namespace mote::gl
