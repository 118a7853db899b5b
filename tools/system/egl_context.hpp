#pragma once

#include <memory>

namespace mote::system {

// Makes a forward-compatible core context current with no display, loads its functions, and returns its
// owner. That is null if the machine has no EGL, or no driver for it.
std::shared_ptr<void> open_egl_context(bool debug);

} // namespace mote::system
