#include "gl/host_state.hpp"

#include "gl/state_cache.hpp"

#include <algorithm>

namespace mote::gl {
// HostState::Saved has members of these types, so their namespace cannot be anonymous.
namespace saved {

GLuint get_name(GLenum query) { return static_cast<GLuint>(get_integer(query)); }

// A binding point, and the query that returns what is bound to it.
struct BindingPoint {
    GLenum target, query;
};

// Calls `visit` with each capability that Mote needs to be disabled, other than those of TargetState.
template <class Visit>
void for_each_capability(const Capabilities& gl, const Visit& visit) {
    for (const GLenum capability : {GL_DEPTH_TEST, GL_CULL_FACE, GL_RASTERIZER_DISCARD,
                                    GL_POLYGON_OFFSET_FILL, GL_SAMPLE_ALPHA_TO_COVERAGE, GL_SAMPLE_COVERAGE})
        visit(capability);
    if (!gl.is_desktop())
        return;
    for (const GLenum capability : {GL_PRIMITIVE_RESTART, GL_POLYGON_SMOOTH, GL_COLOR_LOGIC_OP,
                                    GL_SAMPLE_ALPHA_TO_ONE, GL_TEXTURE_CUBE_MAP_SEAMLESS})
        visit(capability);
    for (GLenum plane = 0; plane < 8; ++plane)
        visit(GL_CLIP_DISTANCE0 + plane);
}

// Calls visit(mode, default_value) with each pixel storage mode.
template <class Visit>
void for_each_pixel_mode(const Capabilities& gl, const Visit& visit) {
    for (const GLenum mode : {GL_PACK_ALIGNMENT, GL_UNPACK_ALIGNMENT})
        visit(mode, 4);
    for (const GLenum mode :
         {GL_PACK_ROW_LENGTH, GL_PACK_SKIP_PIXELS, GL_PACK_SKIP_ROWS, GL_UNPACK_ROW_LENGTH,
          GL_UNPACK_IMAGE_HEIGHT, GL_UNPACK_SKIP_PIXELS, GL_UNPACK_SKIP_ROWS, GL_UNPACK_SKIP_IMAGES})
        visit(mode, 0);
    if (gl.is_desktop())
        for (const GLenum mode :
             {GL_PACK_IMAGE_HEIGHT, GL_PACK_SKIP_IMAGES, GL_PACK_SWAP_BYTES, GL_UNPACK_SWAP_BYTES})
            visit(mode, 0);
}

// Resets the state that Mote depends on and Device does not manage, without asking what it was.
void reset_unmanaged_state(const Capabilities& gl) {
    for_each_capability(gl, glDisable);
    for_each_pixel_mode(gl, glPixelStorei);
    glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
    glStencilMask(0);
    glBindBuffer(GL_PIXEL_PACK_BUFFER, 0);
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 0);
    if (gl.is_desktop())
        glPolygonMode(GL_FRONT_AND_BACK, GL_FILL);
}

// Resets what Mote has changed that would silently affect a host's clears, textures or vertex arrays.
void leave_defaults(const Capabilities& gl) {
    for (const GLenum capability : {GL_BLEND, GL_DEPTH_TEST, GL_SAMPLE_ALPHA_TO_COVERAGE})
        glDisable(capability);
    if (gl.is_desktop())
        glDisable(GL_TEXTURE_CUBE_MAP_SEAMLESS);
    glBlendEquation(GL_FUNC_ADD);
    glDepthMask(GL_TRUE);
    glStencilMask(~0U);
    glFrontFace(GL_CCW);
    glBindVertexArray(0);
    glUseProgram(0);
    for (GLuint unit = 0; unit < texture_slots; ++unit)
        glBindSampler(unit, 0);
    glActiveTexture(GL_TEXTURE0);
}

// Each class below saves one group of state in its constructor, and puts it back in `restore`.

class CapabilityState {
public:
    void disable(GLenum capability) {
        if (saved_.emplace_back(capability, glIsEnabled(capability) == GL_TRUE).second)
            glDisable(capability);
    }

    bool was_enabled(GLenum capability) const {
        return std::ranges::find(saved_, std::pair(capability, true)) != saved_.end();
    }

    void restore() const {
        for (const auto& [capability, is_enabled] : saved_)
            (is_enabled ? glEnable : glDisable)(capability);
    }

private:
    std::vector<std::pair<GLenum, bool>> saved_;
};

// The state that says where and how the host wants particles drawn.
struct TargetState {
    explicit TargetState(const Capabilities& gl) {
        glGetIntegerv(GL_VIEWPORT, viewport.data());
        capabilities.disable(GL_SCISSOR_TEST);
        capabilities.disable(GL_STENCIL_TEST);
        if (gl.is_desktop())
            capabilities.disable(GL_FRAMEBUFFER_SRGB);
    }

    void restore() const {
        capabilities.restore();
        glDepthFunc(depth_function);
        glViewport(viewport[0], viewport[1], viewport[2], viewport[3]);
        glBindFramebuffer(GL_DRAW_FRAMEBUFFER, draw_framebuffer);
        glBindFramebuffer(GL_READ_FRAMEBUFFER, read_framebuffer);
    }

    GLuint draw_framebuffer = get_name(GL_DRAW_FRAMEBUFFER_BINDING),
           read_framebuffer = get_name(GL_READ_FRAMEBUFFER_BINDING);
    GLuint depth_function = get_name(GL_DEPTH_FUNC);
    std::array<GLint, 4> viewport{};
    CapabilityState capabilities;
};

// The blend state and colour mask, of each draw buffer where the context keeps them apart.
class BlendingState {
public:
    explicit BlendingState(const Capabilities& gl) {
        constexpr std::array<GLenum, 6> queries{GL_BLEND_SRC_RGB,      GL_BLEND_DST_RGB,
                                                GL_BLEND_SRC_ALPHA,    GL_BLEND_DST_ALPHA,
                                                GL_BLEND_EQUATION_RGB, GL_BLEND_EQUATION_ALPHA};
        const bool is_indexed = gl.version >= 32,
                   has_indexed_factors = gl.version >= (gl.is_desktop() ? 40 : 32);
        buffers_.resize(!is_indexed ? 1 : gl.is_desktop() ? 8 : 4); // The guaranteed number of draw buffers.
        for (GLuint index = 0; index < buffers_.size(); ++index) {
            auto& [is_enabled, mask, factors] = buffers_[index];
            is_enabled = is_indexed ? glIsEnabledi(GL_BLEND, index) : glIsEnabled(GL_BLEND);
            is_indexed ? glGetBooleani_v(GL_COLOR_WRITEMASK, index, mask.data())
                       : glGetBooleanv(GL_COLOR_WRITEMASK, mask.data());
            for (size_t i = 0; i < queries.size(); ++i)
                has_indexed_factors ? glGetIntegeri_v(queries[i], index, &factors[i])
                                    : glGetIntegerv(queries[i], &factors[i]);
        }
        glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
    }

    void restore() const {
        for (GLuint index = 0; index < buffers_.size(); ++index) {
            const auto& [is_enabled, mask, factors] = buffers_[index];
            std::array<GLenum, 6> f{};
            std::ranges::copy(factors, f.begin());
            if (index == 0) { // These calls set every draw buffer.
                (is_enabled == GL_TRUE ? glEnable : glDisable)(GL_BLEND);
                glColorMask(mask[0], mask[1], mask[2], mask[3]);
                glBlendFuncSeparate(f[0], f[1], f[2], f[3]);
                glBlendEquationSeparate(f[4], f[5]);
                continue;
            }
            if (is_enabled != buffers_[0].is_enabled)
                (is_enabled == GL_TRUE ? glEnablei : glDisablei)(GL_BLEND, index);
            if (mask != buffers_[0].mask)
                glColorMaski(index, mask[0], mask[1], mask[2], mask[3]);
            if (factors != buffers_[0].factors) {
                glBlendFuncSeparatei(index, f[0], f[1], f[2], f[3]);
                glBlendEquationSeparatei(index, f[4], f[5]);
            }
        }
    }

private:
    struct DrawBuffer {
        GLboolean is_enabled;
        std::array<GLboolean, 4> mask;
        std::array<GLint, 6> factors; // The four factors, and then the two equations.
    };
    std::vector<DrawBuffer> buffers_;
};

class BufferState {
public:
    explicit BufferState(const Capabilities& gl) {
        save({{GL_ARRAY_BUFFER, GL_ARRAY_BUFFER_BINDING},
              {GL_COPY_READ_BUFFER, GL_COPY_READ_BUFFER_BINDING},
              {GL_COPY_WRITE_BUFFER, GL_COPY_WRITE_BUFFER_BINDING},
              {GL_PIXEL_PACK_BUFFER, GL_PIXEL_PACK_BUFFER_BINDING},
              {GL_PIXEL_UNPACK_BUFFER, GL_PIXEL_UNPACK_BUFFER_BINDING},
              {GL_UNIFORM_BUFFER, GL_UNIFORM_BUFFER_BINDING}});
        glBindBuffer(GL_PIXEL_PACK_BUFFER, 0);
        glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 0);
        save_slots({GL_UNIFORM_BUFFER, GL_UNIFORM_BUFFER_BINDING}, GL_UNIFORM_BUFFER_START,
                   GL_UNIFORM_BUFFER_SIZE, uniform_slots);
        if (!gl.has_compute())
            return;
        save({{GL_SHADER_STORAGE_BUFFER, GL_SHADER_STORAGE_BUFFER_BINDING},
              {GL_DRAW_INDIRECT_BUFFER, GL_DRAW_INDIRECT_BUFFER_BINDING},
              {GL_DISPATCH_INDIRECT_BUFFER, GL_DISPATCH_INDIRECT_BUFFER_BINDING}});
        save_slots({GL_SHADER_STORAGE_BUFFER, GL_SHADER_STORAGE_BUFFER_BINDING},
                   GL_SHADER_STORAGE_BUFFER_START, GL_SHADER_STORAGE_BUFFER_SIZE, storage_slots);
    }

    // Binding a slot also binds its general target, so the slots come first.
    void restore() const {
        for (const auto& [target, index, buffer, start, size] : slots_) {
            if (buffer != 0 && size > 0)
                glBindBufferRange(target, index, static_cast<GLuint>(buffer), start, size);
            else
                glBindBufferBase(target, index, static_cast<GLuint>(buffer));
        }
        for (const auto& [target, buffer] : targets_)
            glBindBuffer(target, buffer);
    }

private:
    struct Slot {
        GLenum target;
        GLuint index;
        GLint buffer = 0;
        GLint64 start = 0, size = 0;
    };

    void save(std::initializer_list<BindingPoint> points) {
        for (const BindingPoint& point : points)
            targets_.emplace_back(point.target, get_name(point.query));
    }

    void save_slots(BindingPoint point, GLenum start_query, GLenum size_query, GLuint count) {
        for (GLuint index = 0; index < count; ++index) {
            Slot& slot = slots_.emplace_back(Slot{point.target, index});
            glGetIntegeri_v(point.query, index, &slot.buffer);
            if (slot.buffer != 0) {
                glGetInteger64i_v(start_query, index, &slot.start);
                glGetInteger64i_v(size_query, index, &slot.size);
            }
        }
    }

    std::vector<std::pair<GLenum, GLuint>> targets_;
    std::vector<Slot> slots_;
};

// The texture units and the pixel storage modes.
class TextureState {
public:
    explicit TextureState(const Capabilities& gl) : target_count_(gl.is_desktop() ? 4 : 3) {
        for (GLuint unit = 0; unit < units_.size(); ++unit) {
            glActiveTexture(GL_TEXTURE0 + unit);
            units_[unit].sampler = get_name(GL_SAMPLER_BINDING);
            for (size_t i = 0; i < target_count_; ++i)
                units_[unit].textures[i] = get_name(points[i].query);
        }
        for_each_pixel_mode(gl, [&](GLenum mode, GLint default_value) {
            if (const GLint value = get_integer(mode); value != default_value) {
                modes_.emplace_back(mode, value);
                glPixelStorei(mode, default_value);
            }
        });
    }

    void restore() const {
        for (GLuint unit = 0; unit < units_.size(); ++unit) {
            glActiveTexture(GL_TEXTURE0 + unit);
            glBindSampler(unit, units_[unit].sampler);
            for (size_t i = 0; i < target_count_; ++i)
                glBindTexture(points[i].target, units_[unit].textures[i]);
        }
        glActiveTexture(active_unit_);
        for (const auto& [mode, value] : modes_)
            glPixelStorei(mode, value);
    }

private:
    // OpenGL ES 3.0 lacks the last of these.
    static constexpr std::array<BindingPoint, 4> points{{{GL_TEXTURE_2D, GL_TEXTURE_BINDING_2D},
                                                         {GL_TEXTURE_2D_ARRAY, GL_TEXTURE_BINDING_2D_ARRAY},
                                                         {GL_TEXTURE_CUBE_MAP, GL_TEXTURE_BINDING_CUBE_MAP},
                                                         {GL_TEXTURE_BUFFER, GL_TEXTURE_BINDING_BUFFER}}};
    struct Unit {
        std::array<GLuint, points.size()> textures;
        GLuint sampler;
    };

    size_t target_count_;
    GLenum active_unit_ = get_name(GL_ACTIVE_TEXTURE);
    std::array<Unit, scratch_unit + 1> units_{};
    std::vector<std::pair<GLenum, GLint>> modes_;
};

// The program, and the rest of the fixed-function state.
struct PipelineState {
    explicit PipelineState(const Capabilities& gl) : is_desktop(gl.is_desktop()) {
        for_each_capability(gl, [&](GLenum capability) { capabilities.disable(capability); });
        viewports.resize(gl.is_desktop(41) ? 16 : 0); // glViewport sets all of them.
        for (GLuint index = 0; index < viewports.size(); ++index)
            glGetFloati_v(GL_VIEWPORT, index, viewports[index].data());
        glStencilMask(0);
        if (is_desktop) {
            glGetIntegerv(GL_POLYGON_MODE, polygon_mode.data());
            glPolygonMode(GL_FRONT_AND_BACK, GL_FILL);
        }
    }

    void restore() const {
        if (is_desktop)
            glPolygonMode(GL_FRONT_AND_BACK, static_cast<GLenum>(polygon_mode[0]));
        glFrontFace(front_face);
        glDepthMask(static_cast<GLboolean>(depth_mask));
        capabilities.restore();
        glStencilMaskSeparate(GL_FRONT, front_stencil_mask);
        glStencilMaskSeparate(GL_BACK, back_stencil_mask);
        if (!viewports.empty())
            glViewportArrayv(0, static_cast<GLsizei>(viewports.size()), viewports[0].data());
        glBindVertexArray(vertex_array);
        // A program that the host deleted while it was in use was freed when Mote used another.
        glUseProgram(glIsProgram(program) == GL_TRUE ? program : 0);
    }

    bool is_desktop;
    GLuint program = get_name(GL_CURRENT_PROGRAM), vertex_array = get_name(GL_VERTEX_ARRAY_BINDING);
    GLuint depth_mask = get_name(GL_DEPTH_WRITEMASK), front_face = get_name(GL_FRONT_FACE);
    GLuint front_stencil_mask = get_name(GL_STENCIL_WRITEMASK),
           back_stencil_mask = get_name(GL_STENCIL_BACK_WRITEMASK);
    CapabilityState capabilities;
    std::vector<std::array<GLfloat, 4>> viewports;
    std::array<GLint, 2> polygon_mode{};
};

struct OtherState {
    explicit OtherState(const Capabilities& gl) : pipeline(gl), blending(gl), buffers(gl), textures(gl) {}

    void restore() const {
        textures.restore();
        buffers.restore();
        blending.restore();
        pipeline.restore();
    }

    PipelineState pipeline;
    BlendingState blending;
    BufferState buffers;
    TextureState textures;
};

} // namespace saved

struct HostState::Saved {
    saved::TargetState target;
    std::optional<saved::OtherState> other = {};
};

HostState::HostState(Device& device)
    : device_(device), saved_(std::make_unique<Saved>(Saved{saved::TargetState(device.capabilities())})) {
    if (device.restores_host_state)
        saved_->other.emplace(device.capabilities());
    else
        saved::reset_unmanaged_state(device.capabilities());
    device_.invalidate_state();
}

HostState::~HostState() {
    saved_->target.restore();
    if (const std::optional<saved::OtherState>& other = saved_->other)
        other->restore();
    else
        saved::leave_defaults(device_.capabilities());
    device_.invalidate_state();
}

uint32_t HostState::framebuffer() const { return saved_->target.draw_framebuffer; }

Viewport HostState::viewport() const {
    const auto& [x, y, width, height] = saved_->target.viewport;
    return {x, y, width, height};
}

bool HostState::is_depth_reversed() const {
    return saved_->target.depth_function == GL_GREATER || saved_->target.depth_function == GL_GEQUAL;
}

bool HostState::was_enabled(uint32_t capability) const {
    return saved_->target.capabilities.was_enabled(capability);
}

} // namespace mote::gl
