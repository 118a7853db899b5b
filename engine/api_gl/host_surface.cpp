#include "api_gl/host_surface.hpp"

namespace mote {

void HostSurface::attach(const gl::HostState& host) {
    host_ = &host;
    host.aim_at_host();
}

// 0 where there is no such attachment.
GLint HostSurface::ask(GLenum attachment, GLenum property) const {
    GLint value = GL_NONE;
    if (attachment != GL_NONE)
        glGetFramebufferAttachmentParameteriv(GL_DRAW_FRAMEBUFFER, attachment,
                                              GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE, &value);
    if (value != GL_NONE)
        glGetFramebufferAttachmentParameteriv(GL_DRAW_FRAMEBUFFER, attachment, property, &value);
    return value;
}

GLenum HostSurface::color_attachment() const {
    GLint buffer = GL_NONE;
    glGetIntegerv(GL_DRAW_BUFFER0, &buffer);
    return buffer == GL_BACK ? GL_BACK_LEFT
           : buffer == GL_FRONT || buffer == GL_FRONT_AND_BACK || buffer == GL_LEFT
               ? GL_FRONT_LEFT
               : static_cast<GLenum>(buffer);
}

bool HostSurface::is_linear() const {
    const GLenum attachment = color_attachment();
    return ask(attachment, GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE) == GL_FLOAT ||
           (host_->was_enabled(GL_FRAMEBUFFER_SRGB) &&
            ask(attachment, GL_FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING) == GL_SRGB);
}

// A blit of depth, or from several samples, needs the same format on both sides.
const gl::Texture& HostSurface::copy_color() {
    const GLenum attachment = color_attachment();
    const GLint red = ask(attachment, GL_FRAMEBUFFER_ATTACHMENT_RED_SIZE);
    const bool has_alpha = ask(attachment, GL_FRAMEBUFFER_ATTACHMENT_ALPHA_SIZE) > 0;
    GLenum format = red == 10 ? GL_RGB10_A2 : red == 16 ? GL_RGBA16 : has_alpha ? GL_RGBA8 : GL_RGB8;
    if (ask(attachment, GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE) == GL_FLOAT)
        format = red == 11 ? GL_R11F_G11F_B10F : red == 32 ? GL_RGBA32F : has_alpha ? GL_RGBA16F : GL_RGB16F;
    else if (is_linear())
        format = GL_SRGB8_ALPHA8;

    GLint read_buffer = GL_NONE;
    glGetIntegerv(GL_READ_BUFFER, &read_buffer);
    glReadBuffer(attachment);
    const gl::Texture& texture = copy(color_, {format, GL_RGBA, GL_UNSIGNED_BYTE}, GL_COLOR_BUFFER_BIT);
    glReadBuffer(static_cast<GLenum>(read_buffer));
    return texture;
}

const gl::Texture& HostSurface::copy_depth() {
    const bool is_window = host_->framebuffer() == 0;
    const GLenum attachment = is_window ? GL_DEPTH : GL_DEPTH_ATTACHMENT;
    const GLint bits = ask(attachment, GL_FRAMEBUFFER_ATTACHMENT_DEPTH_SIZE);
    const bool is_float = ask(attachment, GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE) == GL_FLOAT;
    const bool has_stencil =
        ask(is_window ? GL_STENCIL : attachment, GL_FRAMEBUFFER_ATTACHMENT_STENCIL_SIZE) > 0;
    gl::Texture::Format format = gl::Texture::depth;
    if (has_stencil && is_float)
        format = {GL_DEPTH32F_STENCIL8, GL_DEPTH_STENCIL, GL_FLOAT_32_UNSIGNED_INT_24_8_REV};
    else if (has_stencil)
        format = {GL_DEPTH24_STENCIL8, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8};
    else if (bits == 16 || bits == 32)
        format.stored = is_float     ? GL_DEPTH_COMPONENT32F
                        : bits == 16 ? GL_DEPTH_COMPONENT16
                                     : GL_DEPTH_COMPONENT32;
    return copy(depth_, format, bits > 0 ? GL_DEPTH_BUFFER_BIT : 0);
}

// From the origin to the viewport's far corner, so that a pixel has the same place in both.
const gl::Texture& HostSurface::copy(Copy& to, gl::Texture::Format format, GLbitfield buffer) {
    const std::array<GLint, 4>& viewport = host_->viewport();
    const int width = std::max(viewport[0] + viewport[2], 1), height = std::max(viewport[1] + viewport[3], 1);
    const bool fits =
        to.target && to.target->width == width && to.target->height == height && to.format == format.stored;
    const Target& target = fits ? *to.target : to.target.emplace(width, height, format);
    to.format = format.stored;

    glDisable(GL_SCISSOR_TEST);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, host_->framebuffer());
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, target.framebuffer.name());
    GLboolean writes_depth = GL_TRUE;
    glGetBooleanv(GL_DEPTH_WRITEMASK, &writes_depth);
    glDepthMask(GL_TRUE);
    if (const float farthest = host_->is_depth_reversed() ? 0 : 1;
        buffer == 0) // The host has no depth buffer.
        glClearBufferfv(GL_DEPTH, 0, &farthest);
    else
        glBlitFramebuffer(0, 0, width, height, 0, 0, width, height, buffer, GL_NEAREST);
    glDepthMask(writes_depth);
    host_->aim_at_host();
    return target.texture;
}

} // namespace mote
