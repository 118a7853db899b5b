#pragma once

#include "gl/host_state.hpp"

namespace mote::gl {

// Describes the framebuffer that a host has bound. While this object lives, that framebuffer draws only into
// its first colour attachment, and reads from it too.
class HostFramebuffer {
public:
    // No other framebuffer may have been bound since `host` was created.
    HostFramebuffer(Device& device, const HostState& host);
    ~HostFramebuffer();
    HostFramebuffer(const HostFramebuffer&) = delete;
    HostFramebuffer& operator=(const HostFramebuffer&) = delete;

    Framebuffer framebuffer;
    Format color_format;
    std::optional<Format> depth_format; // Empty if there is no depth buffer.
    DepthConvention depth;
    bool takes_linear_color; // Otherwise shaders must encode sRGB themselves.

private:
    Device& device_;
    std::vector<uint32_t> draw_buffers_; // The host's, if there are several.
    uint32_t read_buffer_;
};

} // namespace mote::gl
