#pragma once

#include <string>

struct GLFWwindow;

namespace mote::system {

enum class WindowUse { shown, hidden, hidden_for_debugging };

struct OpenedWindow {
    GLFWwindow* handle = nullptr;
    std::string lack; // If there is none: what is needed, such as "a display (...)".
};

// Starts GLFW, and opens a window with a forward-compatible core context of OpenGL 4.3, or else 3.3, which it
// makes current. The size is in the units of an ordinary display, and grows on a dense one.
OpenedWindow open_core_window(int width, int height, WindowUse use);

} // namespace mote::system
