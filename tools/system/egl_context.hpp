#pragma once

#include "gl/dialect.hpp"

#include <memory>

namespace mote::system {

// Creates a context without a display, makes it current, loads its functions, and returns its owner. Returns
// null if the machine has no EGL, or no driver for the API.
std::shared_ptr<void> open_egl_context(gl::Api api, bool debug);

} // namespace mote::system
