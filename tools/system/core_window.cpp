#include "system/core_window.hpp"

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>

namespace mote::system {
namespace {

OpenedWindow lacking(const std::string& what) {
    const char* detail = nullptr;
    glfwGetError(&detail);
    return {nullptr, detail != nullptr ? what + " (" + detail + ")" : what};
}

} // namespace

OpenedWindow open_core_window(int width, int height, WindowUse use) {
    glfwInitHint(GLFW_COCOA_CHDIR_RESOURCES, GLFW_FALSE); // Relative paths must keep their meaning.
    glfwInitHint(GLFW_COCOA_MENUBAR, use == WindowUse::shown ? GLFW_TRUE : GLFW_FALSE);
    if (glfwInit() == GLFW_FALSE)
        return lacking("a display");
    glfwWindowHint(GLFW_VISIBLE, use == WindowUse::shown ? GLFW_TRUE : GLFW_FALSE);
    glfwWindowHint(GLFW_SCALE_TO_MONITOR, GLFW_TRUE);
    glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
    glfwWindowHint(GLFW_OPENGL_FORWARD_COMPAT, GLFW_TRUE);
    glfwWindowHint(GLFW_OPENGL_DEBUG_CONTEXT,
                   use == WindowUse::hidden_for_debugging ? GLFW_TRUE : GLFW_FALSE);
    for (const int major : {4, 3}) {
        glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, major);
        glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 3);
        if (GLFWwindow* const handle = glfwCreateWindow(width, height, "Mote", nullptr, nullptr)) {
            glfwMakeContextCurrent(handle);
            return {handle, {}};
        }
    }
    return lacking("a window with OpenGL 3.3");
}

} // namespace mote::system
