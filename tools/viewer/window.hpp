#pragma once

#include "viewer/ui_input.hpp"

#include <string>
#include <vector>

struct GLFWwindow;

namespace mote::viewer {

constexpr float plain_font_size = 13; // Pixels, on a display that is not dense.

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

// The keys and the mouse, a line each.
std::string controls();

// What the user has done since the last frame. Drags are in heights of the window.
struct Input {
    std::vector<Key> keys;
    double orbit_x = 0, orbit_y = 0, pan_x = 0, pan_y = 0, move_x = 0, move_y = 0, scroll = 0;
    std::string dropped; // A file or folder.
};

// A window whose OpenGL and Dear ImGui contexts are current for as long as it lives. Throws Unsupported.
class Window {
public:
    Window(int width, int height);
    ~Window();
    Window(const Window&) = delete;
    Window& operator=(const Window&) = delete;

    // With `may_wait`, it sleeps for a moment unless something happens.
    Input poll(bool may_wait);
    // Whether the user has done nothing for some frames, so that another would look like the last.
    bool is_at_rest() const { return frames_due_ == 0; }
    void wake() { frames_due_ = frames_to_settle; }
    std::pair<int, int> pixel_size() const;
    void set_title(const std::string& title);
    void begin_panels(); // Starts a Dear ImGui frame,
    void present();      // which this draws on top.

private:
    static constexpr int frames_to_settle = 4; // Dear ImGui takes a few to lay out what is new.

    void listen();
    void on_key(int code, int scancode, int action, int modifiers);
    void on_button(int button, bool is_down);
    void on_motion(double x, double y);
    void scale_panels();

    GLFWwindow* handle_ = nullptr;
    Input input_;
    double cursor_x_ = 0, cursor_y_ = 0;
    MouseEventQueue mouse_events_;
    bool drags_picture_ = false;
    int frames_due_ = frames_to_settle;
    std::string title_;
    float scale_ = 0;
};

} // namespace mote::viewer
