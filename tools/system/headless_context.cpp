#include "system/headless_context.hpp"

#include "gl/device.hpp"
#include "system/core_window.hpp"
#include "system/egl_context.hpp"

#include <glad/gl.h>

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>
#include <fmt/core.h>

#include <utility>

namespace mote::gl {
namespace {

#ifdef MOTE_HAS_EGL
constexpr const char* without_egl = "no driver here offers it through EGL";
constexpr const char* egl_suggestion =
    "Mesa for software rendering (on Debian: libegl1, libegl-mesa0 and libgl1-mesa-dri)";
#else
constexpr const char* without_egl = "this build of Mote has no EGL";
constexpr const char* egl_suggestion = "a build with EGL to draw with no display";
#endif

void GLAD_API_PTR collect_error(GLenum /*source*/, GLenum type, GLuint /*id*/, GLenum /*severity*/,
                                GLsizei /*length*/, const GLchar* message, const void* errors) {
    if (type == GL_DEBUG_TYPE_ERROR || type == GL_DEBUG_TYPE_UNDEFINED_BEHAVIOR)
        static_cast<std::vector<std::string>*>(const_cast<void*>(errors))->emplace_back(message);
}

// GLFW stays initialised, since any other user of it in the process would lose its windows.
std::shared_ptr<void> open_hidden_window(bool debug) {
    const system::OpenedWindow window = system::open_core_window(
        1, 1, debug ? system::WindowUse::hidden_for_debugging : system::WindowUse::hidden);
    if (window.handle == nullptr)
        throw Unsupported(fmt::format("{} is needed, but {}, and a hidden window needs {}. Install your "
                                      "graphics driver, or {}",
                                      system::minimum_version(system::selected_api()), without_egl,
                                      window.missing, egl_suggestion));
    std::shared_ptr<void> context(window.handle, glfwDestroyWindow);
    load_functions(glfwGetProcAddress);
    return context;
}

} // namespace

HeadlessContext::HeadlessContext(bool debug) {
#ifdef MOTE_HAS_EGL
    context_ = system::open_egl_context(system::selected_api(), debug);
#endif
    if (!context_)
        context_ = open_hidden_window(debug);
    device_ = std::make_unique<Device>();
    if (debug && GLAD_GL_KHR_debug != 0) {
        glEnable(GL_DEBUG_OUTPUT_SYNCHRONOUS);
        glDebugMessageCallback(collect_error, &errors_);
    }
}

std::vector<std::string> HeadlessContext::take_errors() {
    if (const GLenum error = glGetError(); error != GL_NO_ERROR && errors_.empty())
        errors_.push_back(fmt::format("OpenGL error {:#x}", error));
    return std::exchange(errors_, {});
}

} // namespace mote::gl
