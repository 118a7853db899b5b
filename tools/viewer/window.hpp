#pragma once

#include <string>
#include <vector>

struct GLFWwindow;

namespace mote::viewer {

enum class Key { quit, pause, restart, frame, previous, next };

// What the user has done since the last frame. Drags are in heights of the window.
struct Input {
    std::vector<Key> keys;
    double orbit_x = 0, orbit_y = 0, pan_x = 0, pan_y = 0, scroll = 0;
};

// A window whose OpenGL context is current for as long as it lives. Throws Unsupported.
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
    void present();

private:
    void listen();

    GLFWwindow* handle_ = nullptr;
    Input input_;
    double cursor_x_ = 0, cursor_y_ = 0;
    std::string title_;
};

} // namespace mote::viewer
