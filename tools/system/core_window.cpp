#include "system/core_window.hpp"

#include "compiler/analysis/backend_choice.hpp"
#include "format/text.hpp"

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>

#include <cstdlib>

namespace mote::system {
namespace {

OpenedWindow failure(const std::string& what) {
    const char* detail = nullptr;
    glfwGetError(&detail);
    return {nullptr, detail != nullptr ? what + " (" + detail + ")" : what};
}

} // namespace

gl::Api selected_api() {
    const char* const value = std::getenv("MOTE_GL_API");
    const std::string name = value != nullptr ? value : "";
    if (!name.empty() && name != "gl" && name != "gles")
        throw Unsupported("MOTE_GL_API is " + in_quotes(name) + R"(. Set it to "gl" or "gles", or unset it)");
    return name == "gles" ? gl::Api::gles : gl::Api::gl;
}

const char* minimum_version(gl::Api api) { return api == gl::Api::gles ? "OpenGL ES 3.0" : "OpenGL 3.3"; }

OpenedWindow open_core_window(int width, int height, WindowUse use) {
    const gl::Api api = selected_api();
    const bool is_desktop = api == gl::Api::gl;
    glfwInitHint(GLFW_COCOA_CHDIR_RESOURCES, GLFW_FALSE); // Relative paths must keep their meaning.
    glfwInitHint(GLFW_COCOA_MENUBAR, use == WindowUse::shown ? GLFW_TRUE : GLFW_FALSE);
    if (glfwInit() == GLFW_FALSE)
        return failure("a display");
    glfwWindowHint(GLFW_VISIBLE, use == WindowUse::shown ? GLFW_TRUE : GLFW_FALSE);
    glfwWindowHint(GLFW_SCALE_TO_MONITOR, GLFW_TRUE);
    glfwWindowHint(GLFW_CLIENT_API, is_desktop ? GLFW_OPENGL_API : GLFW_OPENGL_ES_API);
    glfwWindowHint(GLFW_OPENGL_PROFILE, is_desktop ? GLFW_OPENGL_CORE_PROFILE : GLFW_OPENGL_ANY_PROFILE);
    glfwWindowHint(GLFW_OPENGL_FORWARD_COMPAT, is_desktop ? GLFW_TRUE : GLFW_FALSE);
    glfwWindowHint(GLFW_OPENGL_DEBUG_CONTEXT,
                   use == WindowUse::hidden_for_debugging ? GLFW_TRUE : GLFW_FALSE);
    for (int major = is_desktop ? 4 : 3; major >= 3; --major) {
        glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, major);
        glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, is_desktop ? 3 : 0);
        if (GLFWwindow* const handle = glfwCreateWindow(width, height, "Mote", nullptr, nullptr)) {
            glfwMakeContextCurrent(handle);
            return {handle, {}};
        }
    }
    return failure(std::string("a window with ") + minimum_version(api));
}

} // namespace mote::system
