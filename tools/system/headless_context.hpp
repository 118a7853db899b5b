#pragma once

#include "gl/device.hpp"

#include <memory>
#include <string>
#include <vector>

namespace mote::gl {

// A context without a visible window, which is current on this thread while it lives. It comes from EGL,
// which needs no display, or else from a hidden window. system::selected_api chooses between OpenGL and
// OpenGL ES.
class HeadlessContext {
public:
    // Throws Unsupported. A debug context collects the errors that the driver reports.
    explicit HeadlessContext(bool debug = false);
    HeadlessContext(const HeadlessContext&) = delete;
    HeadlessContext& operator=(const HeadlessContext&) = delete;

    Device& device() { return *device_; }
    std::vector<std::string> take_errors();

private:
    std::vector<std::string> errors_;
    std::shared_ptr<void> context_;
    std::unique_ptr<Device> device_;
};

} // namespace mote::gl
