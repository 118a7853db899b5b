#pragma once

#include "gl/device.hpp"

namespace mote::gl {

// Borrows a host's context. The constructor saves all state that Mote changes or depends on, and resets the
// state that Device does not manage to its defaults. The destructor restores everything.
//
// Without Device::restores_host_state, it saves only what describes the host's target, and leaves the rest at
// its defaults or, for bindings, undefined.
class HostState {
public:
    explicit HostState(Device& device);
    ~HostState();
    HostState(const HostState&) = delete;
    HostState& operator=(const HostState&) = delete;

    // These describe the state that the host had.
    uint32_t framebuffer() const;
    Viewport viewport() const;
    bool is_depth_reversed() const;
    bool was_enabled(uint32_t capability) const; // For the scissor test, the stencil test or sRGB conversion.

private:
    struct Saved;
    Device& device_;
    std::unique_ptr<Saved> saved_;
};

} // namespace mote::gl
