#include "viewer/window.hpp"

#include "format/text.hpp"
#include "gl/context.hpp"

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>
#include <fmt/core.h>

#include <array>
#include <utility>

namespace mote::viewer {
namespace {

constexpr std::array<std::pair<int, Key>, 6> key_map{{{GLFW_KEY_ESCAPE, Key::quit},
                                                      {GLFW_KEY_SPACE, Key::pause},
                                                      {GLFW_KEY_R, Key::restart},
                                                      {GLFW_KEY_F, Key::frame},
                                                      {GLFW_KEY_LEFT, Key::previous},
                                                      {GLFW_KEY_RIGHT, Key::next}}};

[[noreturn]] void give_up(const char* what) {
    const char* detail = nullptr;
    glfwGetError(&detail);
    const std::string message = fmt::format("the viewer needs {} ({}). 'mote render' draws with no display",
                                            what, detail != nullptr ? detail : "no detail");
    glfwTerminate();
    throw Unsupported(message);
}

Window& owner_of(GLFWwindow* handle) { return *static_cast<Window*>(glfwGetWindowUserPointer(handle)); }

} // namespace

Window::Window(int width, int height) {
    if (glfwInit() == GLFW_FALSE)
        give_up("a display");
    for (const int major : {4, 3}) {
        glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, major);
        glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 3);
        glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
        glfwWindowHint(GLFW_OPENGL_FORWARD_COMPAT, GLFW_TRUE);
        if (handle_ == nullptr)
            handle_ = glfwCreateWindow(width, height, "Mote", nullptr, nullptr);
    }
    if (handle_ == nullptr)
        give_up("a window with OpenGL 3.3");
    glfwMakeContextCurrent(handle_);
    glfwSwapInterval(1);
    gl::load_functions(glfwGetProcAddress);
    listen();
}

Window::~Window() { glfwTerminate(); }

void Window::listen() {
    glfwSetWindowUserPointer(handle_, this);
    glfwGetCursorPos(handle_, &cursor_x_, &cursor_y_);
    glfwSetWindowCloseCallback(handle_,
                               [](GLFWwindow* handle) { owner_of(handle).input_.keys.push_back(Key::quit); });
    glfwSetScrollCallback(
        handle_, [](GLFWwindow* handle, double /*x*/, double y) { owner_of(handle).input_.scroll += y; });
    glfwSetKeyCallback(handle_,
                       [](GLFWwindow* handle, int code, int /*scancode*/, int action, int /*modifiers*/) {
                           for (const auto& [mapped, key] : key_map)
                               if (mapped == code && action == GLFW_PRESS)
                                   owner_of(handle).input_.keys.push_back(key);
                       });
    glfwSetCursorPosCallback(handle_, [](GLFWwindow* handle, double x, double y) {
        Window& window = owner_of(handle);
        int height = 0;
        glfwGetWindowSize(handle, nullptr, &height);
        const double dx = (x - std::exchange(window.cursor_x_, x)) / std::max(height, 1);
        const double dy = (y - std::exchange(window.cursor_y_, y)) / std::max(height, 1);
        const auto is_down = [&](int button) { return glfwGetMouseButton(handle, button) == GLFW_PRESS; };
        if (is_down(GLFW_MOUSE_BUTTON_LEFT)) {
            window.input_.orbit_x += dx;
            window.input_.orbit_y += dy;
        } else if (is_down(GLFW_MOUSE_BUTTON_RIGHT) || is_down(GLFW_MOUSE_BUTTON_MIDDLE)) {
            window.input_.pan_x += dx;
            window.input_.pan_y += dy;
        }
    });
}

Input Window::poll(bool may_wait) {
    if (may_wait)
        glfwWaitEventsTimeout(0.05);
    else
        glfwPollEvents();
    return std::exchange(input_, {});
}

std::pair<int, int> Window::pixel_size() const {
    int width = 0, height = 0;
    glfwGetFramebufferSize(handle_, &width, &height);
    return {std::max(width, 1), std::max(height, 1)};
}

void Window::set_title(const std::string& title) {
    if (std::exchange(title_, title) != title)
        glfwSetWindowTitle(handle_, printable(title).c_str());
}

void Window::present() { glfwSwapBuffers(handle_); }

} // namespace mote::viewer
