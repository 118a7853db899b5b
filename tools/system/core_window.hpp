#pragma once

#include "gl/dialect.hpp"

struct GLFWwindow;

namespace mote::system {

enum class WindowUse { shown, hidden, hidden_for_debugging };

struct OpenedWindow {
    GLFWwindow* handle = nullptr;
    std::string missing; // If there is no window, what it needs, such as "a display (...)".
};

// Returns the API that the environment variable MOTE_GL_API selects: `gl`, the default, or `gles`. Throws
// Unsupported for any other value.
gl::Api selected_api();
// Returns the oldest version of that API that Mote supports, such as "OpenGL 3.3".
const char* minimum_version(gl::Api api);

// Starts GLFW, opens a window and makes its context current. That is a forward-compatible core context of
// OpenGL 4.3 or else 3.3, or one of OpenGL ES 3.0 if that API is selected. The size grows with the display's
// scale.
OpenedWindow open_core_window(int width, int height, WindowUse use);

} // namespace mote::system
