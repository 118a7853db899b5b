#pragma once

#include "gl/host_framebuffer.hpp"

namespace mote {

// The framebuffer that a frame is drawn into.
struct FrameTarget {
    gl::Framebuffer framebuffer;
    gl::Format color_format;
    std::optional<gl::Format> depth_format; // Empty if there is no depth buffer.
    DepthConvention depth = {};
    bool holds_srgb = false; // Whether the shaders must encode their output as sRGB.
};

// Copies of what has been drawn so far, which a shader can sample while it draws into the original. A copy
// extends from the origin to the viewport's far corner, so that a pixel has the same coordinates in both.
class FramebufferCopies {
public:
    explicit FramebufferCopies(gl::Device& device) : device_(device) {}

    // Each call copies again, into the same texture.
    const gl::Texture& copy_color(const FrameTarget& target);
    // Without a depth buffer, the copy holds the farthest depth.
    const gl::Texture& copy_depth(const FrameTarget& target);

private:
    gl::RenderTexture& resize(std::optional<gl::RenderTexture>& copy, const FrameTarget& target,
                              gl::Format format);

    gl::Device& device_;
    std::optional<gl::RenderTexture> color_, depth_;
};

} // namespace mote
