#pragma once

#include <glad/gl.h>

#include <array>
#include <vector>

namespace mote::gl {

// Puts aside all of a context's state that Mote changes or depends on, and leaves the context as a new one
// is, but for the framebuffers and the viewport. At its end it puts everything back.
class HostState {
public:
    HostState();
    ~HostState();
    HostState(const HostState&) = delete;
    HostState& operator=(const HostState&) = delete;

    // Binds the host's framebuffer and viewport, with its scissor, stencil and sRGB settings.
    void aim_at_host() const;

    GLuint framebuffer() const { return static_cast<GLuint>(draw_framebuffer_); }
    const std::array<GLint, 4>& viewport() const { return viewport_; }
    bool is_depth_reversed() const { return depth_function_ == GL_GREATER || depth_function_ == GL_GEQUAL; }
    bool was_enabled(GLenum capability) const;

private:
    static constexpr GLuint draw_buffers = 8, storage_bindings = 8;
    struct Unit {
        GLuint unit;
        std::array<GLint, 4> textures;
        GLint sampler;
    };
    struct Blending {
        GLboolean is_on;
        std::array<GLboolean, 4> mask;
        std::array<GLint, 6> rule; // The four factors, and the two equations.
    };
    struct Storage {
        GLint buffer;
        GLint64 start, size;
    };

    std::vector<std::pair<GLenum, bool>> capabilities_;
    std::vector<std::pair<GLenum, GLint>> buffers_, pixel_store_;
    std::vector<Unit> units_;
    std::vector<Storage> storage_;
    std::array<Blending, draw_buffers> blending_{};
    std::array<GLint, 4> viewport_{};
    std::vector<std::array<GLfloat, 4>> viewports_;
    std::array<GLint, 2> polygon_mode_{};
    GLint program_, vertex_array_, active_texture_, draw_framebuffer_, read_framebuffer_, depth_function_,
        depth_mask_, front_face_;
    std::array<GLint, 2> stencil_masks_;
};

} // namespace mote::gl
