#include "api_gl/host_state.hpp"

#include "gl/objects.hpp"

#include <algorithm>

namespace mote::gl {
namespace {

using Query = std::pair<GLenum, GLenum>; // What is bound, and the name that asks for it.

constexpr std::array texture_targets{Query{GL_TEXTURE_2D, GL_TEXTURE_BINDING_2D},
                                     Query{GL_TEXTURE_2D_ARRAY, GL_TEXTURE_BINDING_2D_ARRAY},
                                     Query{GL_TEXTURE_CUBE_MAP, GL_TEXTURE_BINDING_CUBE_MAP},
                                     Query{GL_TEXTURE_BUFFER, GL_TEXTURE_BINDING_BUFFER}};
constexpr std::array<GLenum, 6> blend_rule{GL_BLEND_SRC_RGB,      GL_BLEND_DST_RGB,
                                           GL_BLEND_SRC_ALPHA,    GL_BLEND_DST_ALPHA,
                                           GL_BLEND_EQUATION_RGB, GL_BLEND_EQUATION_ALPHA};

GLint integer(GLenum name) {
    GLint value = 0;
    glGetIntegerv(name, &value);
    return value;
}

void set_enabled(GLenum capability, bool is_on) { (is_on ? glEnable : glDisable)(capability); }

} // namespace

HostState::HostState()
    : program_(integer(GL_CURRENT_PROGRAM)), vertex_array_(integer(GL_VERTEX_ARRAY_BINDING)),
      active_texture_(integer(GL_ACTIVE_TEXTURE)), draw_framebuffer_(integer(GL_DRAW_FRAMEBUFFER_BINDING)),
      read_framebuffer_(integer(GL_READ_FRAMEBUFFER_BINDING)), depth_function_(integer(GL_DEPTH_FUNC)),
      depth_mask_(integer(GL_DEPTH_WRITEMASK)),
      front_face_(integer(GL_FRONT_FACE)), stencil_masks_{integer(GL_STENCIL_WRITEMASK),
                                                          integer(GL_STENCIL_BACK_WRITEMASK)} {
    const bool has_compute = GLAD_GL_VERSION_4_3 != 0;
    glGetIntegerv(GL_VIEWPORT, viewport_.data());
    glGetIntegerv(GL_POLYGON_MODE, polygon_mode_.data());
    glPolygonMode(GL_FRONT_AND_BACK, GL_FILL);
    glFrontFace(GL_CCW);
    glDepthMask(GL_TRUE);
    glStencilMask(0);
    viewports_.resize(GLAD_GL_VERSION_4_1 != 0 ? 16 : 0); // Setting the viewport sets all of them.
    for (GLuint index = 0; index < viewports_.size(); ++index)
        glGetFloati_v(GL_VIEWPORT, index, viewports_[index].data());

    const auto turn_off = [&](GLenum capability) {
        if (capabilities_.emplace_back(capability, glIsEnabled(capability) == GL_TRUE).second)
            glDisable(capability);
    };
    for (const GLenum capability :
         {GL_DEPTH_TEST, GL_SCISSOR_TEST, GL_STENCIL_TEST, GL_FRAMEBUFFER_SRGB, GL_CULL_FACE,
          GL_RASTERIZER_DISCARD, GL_PRIMITIVE_RESTART, GL_POLYGON_OFFSET_FILL, GL_POLYGON_SMOOTH,
          GL_COLOR_LOGIC_OP, GL_SAMPLE_ALPHA_TO_COVERAGE, GL_SAMPLE_ALPHA_TO_ONE, GL_SAMPLE_COVERAGE,
          GL_TEXTURE_CUBE_MAP_SEAMLESS})
        turn_off(capability);
    for (GLenum plane = 0; plane < 8; ++plane)
        turn_off(GL_CLIP_DISTANCE0 + plane);
    if (has_compute)
        turn_off(GL_PRIMITIVE_RESTART_FIXED_INDEX);

    for (GLuint buffer = 0; buffer < draw_buffers; ++buffer) {
        Blending& blending = blending_[buffer];
        blending.is_on = glIsEnabledi(GL_BLEND, buffer);
        glGetBooleani_v(GL_COLOR_WRITEMASK, buffer, blending.mask.data());
        for (size_t i = 0; i < blend_rule.size(); ++i)
            GLAD_GL_VERSION_4_0 != 0 ? glGetIntegeri_v(blend_rule[i], buffer, &blending.rule[i])
                                     : glGetIntegerv(blend_rule[i], &blending.rule[i]);
    }
    glDisable(GL_BLEND);
    glBlendEquation(GL_FUNC_ADD);
    glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);

    for (const Query& target :
         {Query{GL_ARRAY_BUFFER, GL_ARRAY_BUFFER_BINDING}, Query{GL_COPY_READ_BUFFER, GL_COPY_READ_BUFFER},
          Query{GL_COPY_WRITE_BUFFER, GL_COPY_WRITE_BUFFER},
          Query{GL_PIXEL_PACK_BUFFER, GL_PIXEL_PACK_BUFFER_BINDING},
          Query{GL_PIXEL_UNPACK_BUFFER, GL_PIXEL_UNPACK_BUFFER_BINDING}}) {
        buffers_.emplace_back(target.first, integer(target.second));
        glBindBuffer(target.first, 0);
    }
    if (has_compute) {
        buffers_.insert(buffers_.end(),
                        {{GL_SHADER_STORAGE_BUFFER, integer(GL_SHADER_STORAGE_BUFFER_BINDING)},
                         {GL_DRAW_INDIRECT_BUFFER, integer(GL_DRAW_INDIRECT_BUFFER_BINDING)},
                         {GL_DISPATCH_INDIRECT_BUFFER, integer(GL_DISPATCH_INDIRECT_BUFFER_BINDING)}});
        storage_.resize(storage_bindings);
    }
    for (GLuint binding = 0; binding < storage_.size(); ++binding) {
        glGetIntegeri_v(GL_SHADER_STORAGE_BUFFER_BINDING, binding, &storage_[binding].buffer);
        glGetInteger64i_v(GL_SHADER_STORAGE_BUFFER_START, binding, &storage_[binding].start);
        glGetInteger64i_v(GL_SHADER_STORAGE_BUFFER_SIZE, binding, &storage_[binding].size);
    }

    for (const GLenum name :
         {GL_PACK_ALIGNMENT, GL_PACK_ROW_LENGTH, GL_PACK_IMAGE_HEIGHT, GL_PACK_SKIP_PIXELS, GL_PACK_SKIP_ROWS,
          GL_PACK_SKIP_IMAGES, GL_PACK_SWAP_BYTES, GL_UNPACK_ALIGNMENT, GL_UNPACK_ROW_LENGTH,
          GL_UNPACK_IMAGE_HEIGHT, GL_UNPACK_SKIP_PIXELS, GL_UNPACK_SKIP_ROWS, GL_UNPACK_SKIP_IMAGES,
          GL_UNPACK_SWAP_BYTES}) {
        pixel_store_.emplace_back(name, integer(name));
        glPixelStorei(name, name == GL_PACK_ALIGNMENT || name == GL_UNPACK_ALIGNMENT ? 4 : 0);
    }

    // The passes' own, the material's, the sky's, and the one that textures are made at.
    for (const GLuint unit : {0U, 1U, 2U, 3U, 4U, 5U, 6U, 7U, 8U, 9U, scratch_unit}) {
        glActiveTexture(GL_TEXTURE0 + unit);
        Unit& saved = units_.emplace_back(Unit{unit, {}, integer(GL_SAMPLER_BINDING)});
        std::ranges::transform(texture_targets, saved.textures.begin(), integer, &Query::second);
        glBindSampler(unit, 0);
    }
}

bool HostState::was_enabled(GLenum capability) const {
    return std::ranges::find(capabilities_, std::pair(capability, true)) != capabilities_.end();
}

void HostState::aim_at_host() const {
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer());
    glViewport(viewport_[0], viewport_[1], viewport_[2], viewport_[3]);
    for (const GLenum capability : {GL_SCISSOR_TEST, GL_STENCIL_TEST, GL_FRAMEBUFFER_SRGB})
        set_enabled(capability, was_enabled(capability));
    for (GLuint buffer = 1; buffer < draw_buffers; ++buffer) // The shaders write nothing defined there.
        glColorMaski(buffer, GL_FALSE, GL_FALSE, GL_FALSE, GL_FALSE);
}

HostState::~HostState() {
    const auto name = [](GLint value) { return static_cast<GLuint>(value); };
    for (const Unit& saved : units_) {
        glActiveTexture(GL_TEXTURE0 + saved.unit);
        for (size_t i = 0; i < texture_targets.size(); ++i)
            glBindTexture(texture_targets[i].first, name(saved.textures[i]));
        glBindSampler(saved.unit, name(saved.sampler));
    }
    glActiveTexture(name(active_texture_));
    for (const auto& [setting, value] : pixel_store_)
        glPixelStorei(setting, value);

    for (GLuint binding = 0; binding < storage_.size(); ++binding) {
        if (const Storage& saved = storage_[binding]; saved.buffer != 0 && saved.size > 0)
            glBindBufferRange(GL_SHADER_STORAGE_BUFFER, binding, name(saved.buffer), saved.start, saved.size);
        else
            glBindBufferBase(GL_SHADER_STORAGE_BUFFER, binding, name(saved.buffer));
    }
    glBindVertexArray(name(vertex_array_));
    for (const auto& [target, buffer] : buffers_)
        glBindBuffer(target, name(buffer));

    for (GLuint buffer = 0; buffer < draw_buffers; ++buffer) {
        const auto& [is_on, mask, rule] = blending_[buffer];
        (is_on == GL_TRUE ? glEnablei : glDisablei)(GL_BLEND, buffer);
        glColorMaski(buffer, mask[0], mask[1], mask[2], mask[3]);
        if (buffer == 0) {
            glBlendFuncSeparate(name(rule[0]), name(rule[1]), name(rule[2]), name(rule[3]));
            glBlendEquationSeparate(name(rule[4]), name(rule[5]));
        } else if (rule != blending_[0].rule) {
            glBlendFuncSeparatei(buffer, name(rule[0]), name(rule[1]), name(rule[2]), name(rule[3]));
            glBlendEquationSeparatei(buffer, name(rule[4]), name(rule[5]));
        }
    }
    for (const auto& [capability, is_on] : capabilities_)
        set_enabled(capability, is_on);

    glPolygonMode(GL_FRONT_AND_BACK, name(polygon_mode_[0]));
    glFrontFace(name(front_face_));
    glDepthMask(static_cast<GLboolean>(depth_mask_));
    glDepthFunc(name(depth_function_));
    glStencilMaskSeparate(GL_FRONT, name(stencil_masks_[0]));
    glStencilMaskSeparate(GL_BACK, name(stencil_masks_[1]));
    if (viewports_.empty())
        glViewport(viewport_[0], viewport_[1], viewport_[2], viewport_[3]);
    else
        glViewportArrayv(0, static_cast<GLsizei>(viewports_.size()), viewports_[0].data());
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, name(draw_framebuffer_));
    glBindFramebuffer(GL_READ_FRAMEBUFFER, name(read_framebuffer_));
    // One that the host deleted while it was in use went when Mote used another.
    glUseProgram(glIsProgram(name(program_)) == GL_TRUE ? name(program_) : 0);
}

} // namespace mote::gl
