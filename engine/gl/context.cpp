#include "gl/context.hpp"

#include <glad/gl.h>

#include <algorithm>
#include <array>

namespace mote::gl {
namespace {

std::string text_of(GLenum name) {
    const GLubyte* text = glGetString(name);
    return text != nullptr ? reinterpret_cast<const char*>(text) : "unknown";
}

} // namespace

void load_functions(Function (*find)(const char*)) {
    if (gladLoadGL(find) == 0 || GLAD_GL_VERSION_3_3 == 0)
        throw Unsupported("OpenGL 3.3 is needed, and this machine's driver is older");
}

GpuCapabilities abilities() {
    GpuCapabilities gpu;
    const std::string name = renderer_name();
    constexpr std::array software{"llvmpipe", "softpipe", "SwiftShader", "Software", "Basic Render"};
    gpu.is_software = std::any_of(software.begin(), software.end(),
                                  [&](const char* part) { return name.find(part) != std::string::npos; });
    GLint side = 0;
    glGetIntegerv(GL_MAX_TEXTURE_SIZE, &side);
    gpu.max_texture_size = static_cast<size_t>(side);
    if (GLAD_GL_VERSION_4_3 == 0) {
        gpu.no_compute_reason =
            "compute shaders need OpenGL 4.3, and this machine has " + text_of(GL_VERSION);
        return gpu;
    }
    GLint64 largest = 0;
    glGetInteger64v(GL_MAX_SHADER_STORAGE_BLOCK_SIZE, &largest);
    gpu.max_buffer_bytes = static_cast<size_t>(largest);
    return gpu;
}

std::string renderer_name() { return text_of(GL_RENDERER); }

void finish() { glFinish(); }

} // namespace mote::gl
