#pragma once

#include "api_gl/host_state.hpp"
#include "render/canvas.hpp"

namespace mote {

// The host's framebuffer, whatever its formats are.
class HostSurface final : public Surface {
public:
    // For each frame. It binds the framebuffer.
    void attach(const gl::HostState& host);
    // Whether it takes linear light, rather than sRGB.
    bool is_linear() const;

    const gl::Texture& copy_color() override;
    const gl::Texture& copy_depth() override;

private:
    struct Copy {
        std::optional<Target> target;
        GLenum format = 0;
    };
    GLint ask(GLenum attachment, GLenum property) const;
    GLenum color_attachment() const;
    const gl::Texture& copy(Copy& to, gl::Texture::Format format, GLbitfield buffer);

    const gl::HostState* host_ = nullptr;
    Copy color_, depth_;
};

} // namespace mote
