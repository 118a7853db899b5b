#pragma once

#include "gl/objects.hpp"

#include <optional>

namespace mote {

// One texture to draw into.
struct Target {
    // Throws Unsupported. Leaves it bound.
    Target(int pixels_wide, int pixels_high, gl::Texture::Format format);
    void bind() const; // Sets the viewport too.

    gl::Framebuffer framebuffer;
    gl::Texture texture;
    int width, height;
};

// What is drawn into.
class Surface {
public:
    virtual ~Surface() = default;

    // Copies of what has been drawn so far, which a shader may read while it draws more. Each call copies
    // anew, into the same texture, and leaves the surface bound.
    virtual const gl::Texture& copy_color() = 0;
    virtual const gl::Texture& copy_depth() = 0;
};

// Where light adds up, linear and unclamped, with a depth buffer.
class Canvas final : public Surface {
public:
    // Throws Unsupported. Leaves it bound.
    Canvas(int width, int height, bool is_multisampled);

    int width() const { return width_; }
    int height() const { return height_; }
    bool is_multisampled() const { return is_multisampled_; }
    void bind() const;

    const gl::Texture& copy_color() override {
        return copy(color_copy_, gl::Texture::rgba_half, GL_COLOR_BUFFER_BIT);
    }
    const gl::Texture& copy_depth() override {
        return copy(depth_copy_, gl::Texture::depth, GL_DEPTH_BUFFER_BIT);
    }
    // The finished picture, with no copy unless there are samples to resolve.
    const gl::Texture& finish() { return is_multisampled_ ? copy_color() : color_; }

private:
    const gl::Texture& copy(std::optional<Target>& to, gl::Texture::Format format, GLbitfield buffer);

    int width_, height_;
    bool is_multisampled_;
    gl::Framebuffer framebuffer_;
    gl::Texture color_, depth_;                      // With one sample for each pixel.
    gl::Renderbuffer color_samples_, depth_samples_; // With several.
    std::optional<Target> color_copy_, depth_copy_;
};

} // namespace mote
