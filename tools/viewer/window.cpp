#include "viewer/window.hpp"

#include "format/text.hpp"
#include "system/core_window.hpp"

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>
#if __has_include(<backends/imgui_impl_glfw.h>)
#include <backends/imgui_impl_glfw.h>
#include <backends/imgui_impl_opengl3.h>
#else
#include <imgui_impl_glfw.h>
#include <imgui_impl_opengl3.h>
#endif
#include <fmt/core.h>
#include <imgui.h>

#include <algorithm>
#include <array>
#include <cmath>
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
    Binding{GLFW_KEY_PERIOD, Key::forward, ".", "step ahead"},
    Binding{GLFW_KEY_S, Key::extinguish, "S", "stop"},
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

// GLFW's key codes are positions on a US keyboard. Returns the code of the Latin letter that the user's
// layout puts on the key, or else `code`.
int code_by_label(int code, int scancode) {
    const char* const label = glfwGetKeyName(code, scancode);
    return label != nullptr && label[0] >= 'a' && label[0] <= 'z' ? label[0] - 'a' + GLFW_KEY_A : code;
}

// Punctuation shortcuts are read as typed characters, so they auto-repeat and work in any keyboard layout.
bool is_punctuation(const Binding& binding) {
    return binding.key == Key::back || binding.key == Key::forward;
}

// Returns the window that a GLFW callback is for, and requests a redraw, since any event may change the
// frame.
Window& on_event(GLFWwindow* handle) {
    Window& window = *static_cast<Window*>(glfwGetWindowUserPointer(handle));
    window.request_redraw();
    return window;
}

} // namespace

std::string controls_help() {
    std::string text;
    for (size_t i = 0; i < bindings.size(); ++i)
        text += fmt::format("{:<6}{:<12}{}", bindings[i].name, bindings[i].help, i % 2 == 1 ? "\n" : "");
    return text + "Wheel zoom\nDrag orbits; right drag pans;\nShift drag moves the effect.";
}

Window::Window(int width, int height) {
    const system::OpenedWindow opened = system::open_core_window(width, height, system::WindowUse::shown);
    if (opened.handle == nullptr)
        throw Unsupported(
            fmt::format("the viewer needs {}. 'mote render' draws with no display", opened.missing));
    handle_ = opened.handle;
    glfwSwapInterval(1);
    gl::load_functions(glfwGetProcAddress);
    device_ = std::make_unique<gl::Device>();
    install_callbacks();

    ImGui::CreateContext();
    ImGui::GetIO().IniFilename = nullptr;
    ImGui_ImplGlfw_InitForOpenGL(handle_, true); // Dear ImGui's callbacks chain to the ones above.
    ImGui_ImplOpenGL3_Init(device_->capabilities().is_desktop() ? "#version 330" : "#version 300 es");
}

Window::~Window() {
    ImGui_ImplOpenGL3_Shutdown();
    ImGui_ImplGlfw_Shutdown();
    ImGui::DestroyContext();
    device_.reset();
    glfwTerminate();
}

float Window::content_scale() const {
    float scale = 1;
    glfwGetWindowContentScale(handle_, &scale, nullptr);
    return std::max(scale, 1.F);
}

float Window::pixels_per_unit() const {
    int width = 0;
    glfwGetWindowSize(handle_, &width, nullptr);
    return static_cast<float>(pixel_size().first) / static_cast<float>(std::max(width, 1));
}

gl::Viewport Window::viewport(bool has_side_panel) const {
    constexpr float panel_ems = 21, max_panel_fraction = 0.45F;
    const auto [width, height] = pixel_size();
    const float panel = std::min(std::round(base_font_size * content_scale()) * panel_ems,
                                 static_cast<float>(width) * max_panel_fraction);
    // Dear ImGui places a panel's edges at whole window coordinates.
    const float unit = pixels_per_unit();
    const int left = has_side_panel ? static_cast<int>(std::floor(panel / unit) * unit) : 0;
    return {left, 0, width - left, height};
}

// Rebuilds the font and style when the content scale changes. Window coordinates are pixels on X11 and
// Windows, but are already scaled on macOS and Wayland.
void Window::scale_panels() {
    const float scale = content_scale();
    if (std::exchange(scale_, scale) == scale)
        return;

    ImGuiIO& io = ImGui::GetIO();
    ImFontConfig font;
    font.SizePixels = std::round(base_font_size * scale);
    io.Fonts->Clear();
    io.Fonts->AddFontDefault(&font);
    io.FontGlobalScale = 1 / pixels_per_unit();
    ImGui_ImplOpenGL3_DestroyDeviceObjects(); // The next frame recreates them with the new font.

    ImGuiStyle& style = ImGui::GetStyle() = ImGuiStyle();
    style.WindowBorderSize = 0;
    style.FrameRounding = style.GrabRounding = 3;
    style.IndentSpacing = 10;
    style.Colors[ImGuiCol_WindowBg] = {0.09F, 0.09F, 0.11F, 0.92F};
    style.Colors[ImGuiCol_PlotHistogram] = {0.55F, 0.36F, 0.12F, 1};
    style.Colors[ImGuiCol_TextDisabled] = {0.68F, 0.68F, 0.72F, 1};
    style.ScaleAllSizes(scale / pixels_per_unit());
}

void Window::begin_panels() {
    scale_panels();
    ImGui_ImplOpenGL3_NewFrame();
    ImGui_ImplGlfw_NewFrame();
    mouse_events_.replay();
    ImGui::NewFrame();
}

void Window::install_callbacks() {
    glfwSetWindowUserPointer(handle_, this);
    glfwGetCursorPos(handle_, &cursor_x_, &cursor_y_);
    glfwSetWindowCloseCallback(handle_,
                               [](GLFWwindow* handle) { on_event(handle).input_.keys.push_back(Key::quit); });
    glfwSetWindowRefreshCallback(handle_, [](GLFWwindow* handle) { on_event(handle); });
    glfwSetFramebufferSizeCallback(
        handle_, [](GLFWwindow* handle, int /*width*/, int /*height*/) { on_event(handle); });
    glfwSetWindowContentScaleCallback(handle_,
                                      [](GLFWwindow* handle, float /*x*/, float /*y*/) { on_event(handle); });
    glfwSetCursorEnterCallback(handle_, [](GLFWwindow* handle, int /*has_entered*/) { on_event(handle); });
    glfwSetCursorPosCallback(
        handle_, [](GLFWwindow* handle, double x, double y) { on_event(handle).on_motion(x, y); });
    glfwSetMouseButtonCallback(handle_, [](GLFWwindow* handle, int button, int action, int /*modifiers*/) {
        on_event(handle).on_button(button, action == GLFW_PRESS);
    });
    glfwSetScrollCallback(handle_, [](GLFWwindow* handle, double /*x*/, double y) {
        Window& window = on_event(handle);
        window.input_.scroll += is_over_ui(window.cursor_x_, window.cursor_y_) ? 0 : y;
    });
    glfwSetKeyCallback(handle_, [](GLFWwindow* handle, int code, int scancode, int action, int modifiers) {
        on_event(handle).on_key(code, scancode, action, modifiers);
    });
    glfwSetCharCallback(handle_, [](GLFWwindow* handle, unsigned character) {
        for (const Binding& binding : bindings)
            if (is_punctuation(binding) && binding.code == static_cast<int>(character) &&
                !ImGui::GetIO().WantTextInput)
                on_event(handle).input_.keys.push_back(binding.key);
    });
    glfwSetDropCallback(handle_, [](GLFWwindow* handle, int count, const char** paths) {
        if (count > 0)
            on_event(handle).input_.dropped = paths[0];
    });
}

void Window::on_key(int code, int scancode, int action, int modifiers) {
    // A Ctrl+S that was meant for the editor must not stop the effect.
    const bool is_shortcut = (modifiers & (GLFW_MOD_CONTROL | GLFW_MOD_ALT | GLFW_MOD_SUPER)) != 0;
    if (action != GLFW_PRESS || is_shortcut || ImGui::GetIO().WantTextInput)
        return;
    if (code == GLFW_KEY_ESCAPE && close_popups())
        return;
    for (const Binding& binding : bindings)
        if (binding.code == code_by_label(code, scancode) && !is_punctuation(binding))
            input_.keys.push_back(binding.key);
}

void Window::on_button(int button, bool is_down) {
    mouse_events_.record(cursor_x_, cursor_y_, button, is_down);
    if (is_down)
        drags_viewport_ = !is_over_ui(cursor_x_, cursor_y_);
}

void Window::on_motion(double x, double y) {
    int height = 0;
    glfwGetWindowSize(handle_, nullptr, &height);
    const double dx = (x - std::exchange(cursor_x_, x)) / std::max(height, 1);
    const double dy = (y - std::exchange(cursor_y_, y)) / std::max(height, 1);
    if (!drags_viewport_)
        return;
    const auto is_down = [&](int button) { return glfwGetMouseButton(handle_, button) == GLFW_PRESS; };
    const bool is_shifted = glfwGetKey(handle_, GLFW_KEY_LEFT_SHIFT) == GLFW_PRESS ||
                            glfwGetKey(handle_, GLFW_KEY_RIGHT_SHIFT) == GLFW_PRESS;
    if (is_down(GLFW_MOUSE_BUTTON_LEFT) && is_shifted) {
        input_.move_x += dx;
        input_.move_y += dy;
    } else if (is_down(GLFW_MOUSE_BUTTON_LEFT)) {
        input_.orbit_x += dx;
        input_.orbit_y += dy;
    } else if (is_down(GLFW_MOUSE_BUTTON_RIGHT) || is_down(GLFW_MOUSE_BUTTON_MIDDLE)) {
        input_.pan_x += dx;
        input_.pan_y += dy;
    }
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
    const bool is_in_use = mouse_events_.has_pending() || ImGui::IsAnyItemActive();
    frames_due_ = is_in_use ? frames_to_settle : std::max(frames_due_ - 1, 0);
    ImGui::Render();
    const auto [width, height] = pixel_size();
    device_->release_to(gl::Framebuffer::window(width, height));
    ImGui_ImplOpenGL3_RenderDrawData(ImGui::GetDrawData());
    glfwSwapBuffers(handle_);
}

} // namespace mote::viewer
