#include "viewer/window.hpp"

#include "format/text.hpp"
#include "gl/context.hpp"

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>
#include <backends/imgui_impl_glfw.h>
#include <backends/imgui_impl_opengl3.h>
#include <fmt/core.h>
#include <imgui.h>

#include <array>
#include <utility>

namespace mote::viewer {
namespace {

struct Binding {
    int code;
    Key key;
    const char *name, *help;
};

constexpr std::array bindings{
    Binding{GLFW_KEY_SPACE, Key::pause, "Space", "pause"},
    Binding{GLFW_KEY_R, Key::restart, "R", "restart"},
    Binding{GLFW_KEY_COMMA, Key::back, ",", "step back"},
    Binding{GLFW_KEY_PERIOD, Key::forward, ".", "step on"},
    Binding{GLFW_KEY_S, Key::put_out, "S", "put out"},
    Binding{GLFW_KEY_B, Key::blending, "B", "blending"},
    Binding{GLFW_KEY_C, Key::colors, "C", "colours"},
    Binding{GLFW_KEY_O, Key::overdraw, "O", "overdraw"},
    Binding{GLFW_KEY_G, Key::gizmos, "G", "gizmos"},
    Binding{GLFW_KEY_F, Key::frame, "F", "frame"},
    Binding{GLFW_KEY_P, Key::screenshot, "P", "screenshot"},
    Binding{GLFW_KEY_H, Key::panels, "H", "hide panels"},
    Binding{GLFW_KEY_LEFT, Key::previous, "Left", "previous"},
    Binding{GLFW_KEY_RIGHT, Key::next, "Right", "next file"},
    Binding{GLFW_KEY_ESCAPE, Key::quit, "Esc", "quit"},
};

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

std::string controls() {
    std::string text;
    for (size_t i = 0; i < bindings.size(); ++i)
        text += fmt::format("{:<6}{:<12}{}", bindings[i].name, bindings[i].help, i % 2 == 1 ? "\n" : "");
    return text + "Wheel zoom\nDrag orbits; right drag pans;\nShift drag moves the effect.";
}

Window::Window(int width, int height) {
    if (glfwInit() == GLFW_FALSE)
        give_up("a display");
    for (const int major : {4, 3}) {
        glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, major);
        glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 3);
        glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
        glfwWindowHint(GLFW_OPENGL_FORWARD_COMPAT, GLFW_TRUE);
        glfwWindowHint(GLFW_SCALE_TO_MONITOR, GLFW_TRUE);
        if (handle_ == nullptr)
            handle_ = glfwCreateWindow(width, height, "Mote", nullptr, nullptr);
    }
    if (handle_ == nullptr)
        give_up("a window with OpenGL 3.3");
    glfwMakeContextCurrent(handle_);
    glfwSwapInterval(1);
    gl::load_functions(glfwGetProcAddress);
    listen();

    ImGui::CreateContext();
    ImGui::GetIO().IniFilename = nullptr;
    ImGui_ImplGlfw_InitForOpenGL(handle_, true); // Its callbacks call ours too.
    ImGui_ImplOpenGL3_Init("#version 330");
}

Window::~Window() {
    ImGui_ImplOpenGL3_Shutdown();
    ImGui_ImplGlfw_Shutdown();
    ImGui::DestroyContext();
    glfwTerminate();
}

// The window's units are pixels on some systems, and already scaled on others.
void Window::scale_panels() {
    float scale = 1;
    glfwGetWindowContentScale(handle_, &scale, nullptr);
    scale = std::max(scale, 1.F);
    if (std::exchange(scale_, scale) == scale)
        return;
    int width = 0;
    glfwGetWindowSize(handle_, &width, nullptr);
    const float pixels_per_unit =
        static_cast<float>(pixel_size().first) / static_cast<float>(std::max(width, 1));

    ImGuiIO& io = ImGui::GetIO();
    ImFontConfig font;
    font.SizePixels = 13 * scale;
    io.Fonts->Clear();
    io.Fonts->AddFontDefault(&font);
    io.FontGlobalScale = 1 / pixels_per_unit;
    ImGui_ImplOpenGL3_DestroyDeviceObjects(); // The next frame makes them again, with this font.

    ImGuiStyle& style = ImGui::GetStyle() = ImGuiStyle();
    style.WindowBorderSize = 0;
    style.FrameRounding = style.GrabRounding = 3;
    style.IndentSpacing = 10;
    style.Colors[ImGuiCol_WindowBg] = {0.09F, 0.09F, 0.11F, 0.92F};
    style.Colors[ImGuiCol_PlotHistogram] = {0.55F, 0.36F, 0.12F, 1};
    style.Colors[ImGuiCol_TextDisabled] = {0.68F, 0.68F, 0.72F, 1};
    style.ScaleAllSizes(scale / pixels_per_unit);
}

void Window::begin_panels() {
    scale_panels();
    ImGui_ImplOpenGL3_NewFrame();
    ImGui_ImplGlfw_NewFrame();
    ImGui::NewFrame();
}

void Window::listen() {
    glfwSetWindowUserPointer(handle_, this);
    glfwGetCursorPos(handle_, &cursor_x_, &cursor_y_);
    glfwSetWindowCloseCallback(handle_,
                               [](GLFWwindow* handle) { owner_of(handle).input_.keys.push_back(Key::quit); });
    glfwSetScrollCallback(handle_, [](GLFWwindow* handle, double /*x*/, double y) {
        owner_of(handle).input_.scroll += ImGui::GetIO().WantCaptureMouse ? 0 : y;
    });
    glfwSetKeyCallback(
        handle_, [](GLFWwindow* handle, int code, int /*scancode*/, int action, int /*modifiers*/) {
            for (const Binding& binding : bindings) {
                const bool repeats = binding.key == Key::back || binding.key == Key::forward;
                if (binding.code == code && (action == GLFW_PRESS || (action == GLFW_REPEAT && repeats)) &&
                    !ImGui::GetIO().WantTextInput)
                    owner_of(handle).input_.keys.push_back(binding.key);
            }
        });
    glfwSetDropCallback(handle_, [](GLFWwindow* handle, int /*count*/, const char** paths) {
        owner_of(handle).input_.dropped = paths[0];
    });
    glfwSetCursorPosCallback(handle_, [](GLFWwindow* handle, double x, double y) {
        Window& window = owner_of(handle);
        int height = 0;
        glfwGetWindowSize(handle, nullptr, &height);
        const double dx = (x - std::exchange(window.cursor_x_, x)) / std::max(height, 1);
        const double dy = (y - std::exchange(window.cursor_y_, y)) / std::max(height, 1);
        const auto is_down = [&](int button) { return glfwGetMouseButton(handle, button) == GLFW_PRESS; };
        if (ImGui::GetIO().WantCaptureMouse)
            return;
        const bool is_shifted = glfwGetKey(handle, GLFW_KEY_LEFT_SHIFT) == GLFW_PRESS ||
                                glfwGetKey(handle, GLFW_KEY_RIGHT_SHIFT) == GLFW_PRESS;
        if (is_down(GLFW_MOUSE_BUTTON_LEFT) && is_shifted) {
            window.input_.move_x += dx;
            window.input_.move_y += dy;
        } else if (is_down(GLFW_MOUSE_BUTTON_LEFT)) {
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
        glfwWaitEventsTimeout(1.0 / 60);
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

void Window::present() {
    ImGui::Render();
    ImGui_ImplOpenGL3_RenderDrawData(ImGui::GetDrawData());
    glfwSwapBuffers(handle_);
}

} // namespace mote::viewer
