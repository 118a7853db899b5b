#pragma once

#include <memory>
#include <string>
#include <vector>

namespace mote::gl {

// A forward-compatible core context that shows nothing, current on this thread for as long as it lives. It
// comes from EGL, which needs no display, or else from a hidden window.
class HeadlessContext {
public:
    // Throws Unsupported. A debug context collects the errors that the driver reports.
    explicit HeadlessContext(bool debug = false);
    HeadlessContext(const HeadlessContext&) = delete;
    HeadlessContext& operator=(const HeadlessContext&) = delete;

    std::vector<std::string> take_errors();

private:
    std::vector<std::string> errors_;
    std::shared_ptr<void> context_;
};

} // namespace mote::gl
