#pragma once

#include "gl/device.hpp"
#include "viewer/ui_input.hpp"

#include <string>
#include <vector>

struct GLFWwindow;

namespace mote::viewer {

constexpr float base_font_size = 13; // Pixels, at a content scale of 1.

enum class Key {
    quit,
    pause,
    restart,
    back,
    forward,
    extinguish,
    blending,
    colors,
    overdraw,
    gizmos,
    frame,
    screenshot,
    panels,
    previous,
    next
};

// Returns the text that lists the keyboard and mouse controls.
std::string controls_help();

// The user's input since the last frame. Drags are measured in viewport heights.
struct Input {
    std::vector<Key> keys;
    double orbit_x = 0, orbit_y = 0, pan_x = 0, pan_y = 0, move_x = 0, move_y = 0, scroll = 0;
    std::string dropped; // The path of a dropped file or folder.
};

// A window whose OpenGL and Dear ImGui contexts are current for its lifetime. The constructor throws
// Unsupported if there is no display or no OpenGL 3.3.
class Window {
public:
    Window(int width, int height);
    ~Window();
    Window(const Window&) = delete;
    Window& operator=(const Window&) = delete;

    gl::Device& device() { return *device_; }
    // Returns the input since the last call. With `may_wait`, it waits up to 1/60 s for an event.
    Input poll(bool may_wait);
    // Returns whether the layout has settled since the last event, so that drawing can be skipped.
    bool is_idle() const { return frames_due_ == 0; }
    void request_redraw() { frames_due_ = frames_to_settle; }
    std::pair<int, int> pixel_size() const;
    // Returns the framebuffer pixels per window coordinate, for example 2 on a Retina display.
    float pixels_per_unit() const;
    // Returns the part of the window that shows the effect. It spans the full height.
    gl::Viewport viewport(bool has_side_panel) const;
    void set_title(const std::string& title);
    void begin_panels(); // Starts a Dear ImGui frame.
    void present();      // Draws that frame over the scene, and swaps the buffers.

private:
    static constexpr int frames_to_settle = 4; // Dear ImGui needs a few frames to lay out new widgets.

    void install_callbacks();
    void on_key(int code, int scancode, int action, int modifiers);
    void on_button(int button, bool is_down);
    void on_motion(double x, double y);
    float content_scale() const;
    void scale_panels();

    GLFWwindow* handle_ = nullptr;
    std::unique_ptr<gl::Device> device_;
    Input input_;
    double cursor_x_ = 0, cursor_y_ = 0;
    MouseEventQueue mouse_events_;
    bool drags_viewport_ = false;
    int frames_due_ = frames_to_settle;
    std::string title_;
    float scale_ = 0;
};

} // namespace mote::viewer
