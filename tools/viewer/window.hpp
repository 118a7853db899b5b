#pragma once

#include <string>
#include <vector>

struct GLFWwindow;

namespace mote::viewer {

enum class Key {
    quit,
    pause,
    restart,
    back,
    forward,
    put_out,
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
    std::pair<int, int> pixel_size() const;
    void set_title(const std::string& title);
    void begin_panels(); // Starts a Dear ImGui frame,
    void present();      // which this draws on top.

private:
    void listen();
    void scale_panels();

    GLFWwindow* handle_ = nullptr;
    Input input_;
    double cursor_x_ = 0, cursor_y_ = 0;
    std::string title_;
    float scale_ = 0;
};

} // namespace mote::viewer
