#include "gl/host_framebuffer.hpp"

#include "gl/state_cache.hpp"

namespace mote::gl {
namespace {

// Returns a property of an attachment of the draw framebuffer, or 0 if there is no such attachment.
GLint attachment_property(GLenum attachment, GLenum property) {
    GLint value = GL_NONE;
    if (attachment != GL_NONE)
        glGetFramebufferAttachmentParameteriv(GL_DRAW_FRAMEBUFFER, attachment,
                                              GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE, &value);
    if (value != GL_NONE)
        glGetFramebufferAttachmentParameteriv(GL_DRAW_FRAMEBUFFER, attachment, property, &value);
    return value;
}

bool holds_floats(GLenum attachment) {
    return attachment_property(attachment, GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE) == GL_FLOAT;
}

// Desktop OpenGL names a window's attachments differently from its draw buffers.
GLenum first_color_attachment(bool is_desktop) {
    const auto buffer = static_cast<GLenum>(get_integer(GL_DRAW_BUFFER0));
    if (is_desktop && buffer == GL_BACK)
        return GL_BACK_LEFT;
    return buffer == GL_FRONT || buffer == GL_FRONT_AND_BACK || buffer == GL_LEFT ? GL_FRONT_LEFT : buffer;
}

Format unconverted_color_format(GLenum attachment) {
    const GLint red = attachment_property(attachment, GL_FRAMEBUFFER_ATTACHMENT_RED_SIZE);
    const bool has_alpha = attachment_property(attachment, GL_FRAMEBUFFER_ATTACHMENT_ALPHA_SIZE) > 0;
    if (holds_floats(attachment))
        return red == 11   ? Format::r11g11b10f
               : red == 32 ? Format::rgba32f
               : has_alpha ? Format::rgba16f
                           : Format::rgb16f;
    return red == 10   ? Format::rgb10_alpha2
           : red == 16 ? Format::rgba16
           : has_alpha ? Format::rgba8
                       : Format::rgb8;
}

std::optional<Format> find_depth_format(bool is_window) {
    const GLenum attachment = is_window ? GL_DEPTH : GL_DEPTH_ATTACHMENT;
    const GLint bits = attachment_property(attachment, GL_FRAMEBUFFER_ATTACHMENT_DEPTH_SIZE);
    if (bits == 0)
        return {};
    const bool is_float = holds_floats(attachment);
    if (attachment_property(is_window ? GL_STENCIL : attachment, GL_FRAMEBUFFER_ATTACHMENT_STENCIL_SIZE) > 0)
        return is_float ? Format::depth32f_stencil8 : Format::depth24_stencil8;
    return is_float     ? Format::depth32f
           : bits == 16 ? Format::depth16
           : bits == 32 ? Format::depth32
                        : Format::depth24;
}

DepthConvention find_depth_convention(bool is_reversed, bool has_clip_control) {
    // These belong to ARB_clip_control and EXT_clip_control, which the loader does not declare.
    constexpr GLint clip_depth_mode = 0x935D, zero_to_one = 0x935F;
    std::array<float, 2> range{};
    glGetFloatv(GL_DEPTH_RANGE, range.data());
    const auto [from, to] = range;
    if (has_clip_control && get_integer(clip_depth_mode) == zero_to_one)
        return {is_reversed, from, to - from, is_reversed ? 1.F : 0.F};
    return {is_reversed, (from + to) / 2, (to - from) / 2, is_reversed ? 1.F : -1.F};
}

} // namespace

HostFramebuffer::HostFramebuffer(Device& device, const HostState& host) : device_(device) {
    const Capabilities& capabilities = device.capabilities();
    const GLenum attachment = first_color_attachment(capabilities.is_desktop());
    // Some drivers convert for a window that reports a linear encoding. The conversion is therefore left on
    // only where the shaders write linear colour.
    const bool converts_to_srgb =
        (!capabilities.is_desktop() || host.was_enabled(GL_FRAMEBUFFER_SRGB)) &&
        attachment_property(attachment, GL_FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING) == GL_SRGB;
    framebuffer = {.name = host.framebuffer(),
                   .viewport = host.viewport(),
                   .is_multisampled = get_integer(GL_SAMPLE_BUFFERS) > 0,
                   .has_scissor_test = host.was_enabled(GL_SCISSOR_TEST),
                   .has_stencil_test = host.was_enabled(GL_STENCIL_TEST),
                   .converts_to_srgb = converts_to_srgb};
    color_format = converts_to_srgb ? Format::srgb8_alpha8 : unconverted_color_format(attachment);
    depth_format = find_depth_format(framebuffer.name == 0);
    depth = find_depth_convention(host.is_depth_reversed(), capabilities.has_clip_control);
    takes_linear_color = converts_to_srgb || holds_floats(attachment);

    device.state().bind_read_framebuffer(framebuffer);
    read_buffer_ = static_cast<GLenum>(get_integer(GL_READ_BUFFER));
    if (attachment != GL_NONE)
        glReadBuffer(attachment);

    // Mote's shaders have one output, and would leave undefined values in any other draw buffer.
    const auto max_draw_buffers =
        static_cast<GLenum>(framebuffer.name != 0 ? get_integer(GL_MAX_DRAW_BUFFERS) : 1);
    for (GLenum index = 1; index < max_draw_buffers; ++index) {
        if (const auto buffer = static_cast<GLenum>(get_integer(GL_DRAW_BUFFER0 + index));
            buffer != GL_NONE) {
            draw_buffers_.resize(index + 1, GL_NONE);
            draw_buffers_.front() = attachment;
            draw_buffers_.back() = buffer;
        }
    }
    if (!draw_buffers_.empty())
        glDrawBuffers(1, draw_buffers_.data());
}

HostFramebuffer::~HostFramebuffer() {
    device_.state().bind_read_framebuffer(framebuffer);
    glReadBuffer(read_buffer_);
    if (!draw_buffers_.empty()) {
        device_.state().set_framebuffer(framebuffer);
        glDrawBuffers(static_cast<GLsizei>(draw_buffers_.size()), draw_buffers_.data());
    }
}

} // namespace mote::gl
