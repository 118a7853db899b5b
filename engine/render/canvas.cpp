#include "render/canvas.hpp"

#include "compiler/analysis/backend_choice.hpp"

namespace mote {
namespace {

void check_complete() {
    if (glCheckFramebufferStatus(GL_FRAMEBUFFER) != GL_FRAMEBUFFER_COMPLETE)
        throw Unsupported("this OpenGL cannot draw a picture of that size");
}

bool is_depth(gl::Texture::Format format) {
    return format.channels == GL_DEPTH_COMPONENT || format.channels == GL_DEPTH_STENCIL;
}

void attach_new(gl::Texture& texture, int width, int height, gl::Texture::Format format) {
    texture.allocate(width, height, format);
    const GLenum attachment = is_depth(format) ? GL_DEPTH_ATTACHMENT : GL_COLOR_ATTACHMENT0;
    glFramebufferTexture2D(GL_FRAMEBUFFER, attachment, GL_TEXTURE_2D, texture.name(), 0);
}

void attach_samples(const gl::Renderbuffer& buffer, int width, int height, GLenum format, GLenum attachment) {
    constexpr GLsizei samples = 4; // The most that OpenGL 3.3 promises.
    glBindRenderbuffer(GL_RENDERBUFFER, buffer.name());
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, format, width, height);
    gl::check_memory("an antialiased picture");
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, attachment, GL_RENDERBUFFER, buffer.name());
}

} // namespace

Target::Target(int pixels_wide, int pixels_high, gl::Texture::Format format)
    : width(pixels_wide), height(pixels_high) {
    bind();
    attach_new(texture, width, height, format);
    if (is_depth(format)) {
        glDrawBuffer(GL_NONE);
        glReadBuffer(GL_NONE);
    }
    check_complete();
}

void Target::bind() const {
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer.name());
    glViewport(0, 0, width, height);
}

Canvas::Canvas(int width, int height, bool is_multisampled)
    : width_(width), height_(height), is_multisampled_(is_multisampled) {
    bind();
    if (is_multisampled) {
        attach_samples(color_samples_, width, height, gl::Texture::rgba_half.stored, GL_COLOR_ATTACHMENT0);
        attach_samples(depth_samples_, width, height, gl::Texture::depth.stored, GL_DEPTH_ATTACHMENT);
    } else {
        attach_new(color_, width, height, gl::Texture::rgba_half);
        attach_new(depth_, width, height, gl::Texture::depth);
    }
    check_complete();
}

void Canvas::bind() const {
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer_.name());
    glViewport(0, 0, width_, height_);
}

const gl::Texture& Canvas::copy(std::optional<Target>& to, gl::Texture::Format format, GLbitfield buffer) {
    if (!to)
        to.emplace(width_, height_, format);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer_.name());
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, to->framebuffer.name());
    glBlitFramebuffer(0, 0, width_, height_, 0, 0, width_, height_, buffer, GL_NEAREST);
    bind();
    return to->texture;
}

} // namespace mote
