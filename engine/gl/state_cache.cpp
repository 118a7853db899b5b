#include "gl/state_cache.hpp"

#include "gl/capabilities.hpp"
#include "gl/program.hpp"

#include <algorithm>
#include <atomic>
#include <utility>

namespace mote::gl {
namespace {

// Stores the wanted value, and returns whether it differs from the cached one.
template <class Cached, class Value>
bool changes(Cached& cached, const Value& wanted) {
    return std::exchange(cached, wanted) != wanted;
}

void set_capability(std::optional<bool>& cached, GLenum capability, bool is_enabled) {
    if (changes(cached, is_enabled))
        (is_enabled ? glEnable : glDisable)(capability);
}

GLenum to_gl(BlendFactor factor) {
    constexpr std::array<GLenum, 7> factors{GL_ZERO,
                                            GL_ONE,
                                            GL_ONE_MINUS_SRC_COLOR,
                                            GL_ONE_MINUS_SRC_ALPHA,
                                            GL_DST_COLOR,
                                            GL_CONSTANT_ALPHA,
                                            GL_ONE_MINUS_CONSTANT_ALPHA};
    return factors.at(static_cast<size_t>(factor));
}

// All trackers share one clock, since a renderer's device reads the buffers that a world's device writes.
uint64_t next_barrier_time() {
    static std::atomic<uint64_t> clock = 0;
    return ++clock;
}

constexpr std::array<GLbitfield, 4> barrier_bits{GL_SHADER_STORAGE_BARRIER_BIT, GL_TEXTURE_FETCH_BARRIER_BIT,
                                                 GL_COMMAND_BARRIER_BIT, GL_BUFFER_UPDATE_BARRIER_BIT};

size_t barrier_for(BarrierTracker::Use use) {
    using Use = BarrierTracker::Use;
    return use == Use::texture_fetch ? 1 : use == Use::indirect_command ? 2 : use == Use::transfer ? 3 : 0;
}

} // namespace

GLint get_integer(GLenum name) {
    GLint value = 0;
    glGetIntegerv(name, &value);
    return value;
}

void check_memory(const char* what) {
    if (glGetError() == GL_OUT_OF_MEMORY)
        throw Unsupported(std::string("the graphics driver has no memory left for ") + what);
}

void BarrierTracker::require(const Buffer::State& buffer, Use use) {
    // A shader write must also wait for earlier reads, such as those of a draw.
    const uint64_t hazard = use == Use::storage_write ? buffer.last_access : buffer.last_shader_write;
    if (hazard > last_barrier_[barrier_for(use)])
        pending_ |= barrier_bits[barrier_for(use)];
}

void BarrierTracker::flush() {
    if (pending_ == 0)
        return;
    glMemoryBarrier(pending_);
    const uint64_t now = next_barrier_time();
    for (size_t i = 0; i < barrier_bits.size(); ++i)
        if ((pending_ & barrier_bits[i]) != 0)
            last_barrier_[i] = now;
    pending_ = 0;
}

void BarrierTracker::record(Buffer::State& buffer, Use use) {
    buffer.last_access = next_barrier_time();
    if (use == Use::storage_write)
        buffer.last_shader_write = buffer.last_access;
}

void BarrierTracker::access(Buffer::State& buffer, Use use) {
    require(buffer, use);
    flush();
    record(buffer, use);
}

void StateCache::set_pipeline(const Pipeline& pipeline) {
    use_program(pipeline.program.object());
    set_capability(blends_, GL_BLEND, pipeline.blend.has_value());
    if (const auto& blend = pipeline.blend; blend && changes(blend_, *blend)) {
        glBlendFuncSeparate(to_gl(blend->source_color), to_gl(blend->destination_color),
                            to_gl(blend->source_alpha), to_gl(blend->destination_alpha));
        constexpr std::array<GLenum, 3> equations{GL_FUNC_ADD, GL_FUNC_REVERSE_SUBTRACT, GL_MAX};
        if (changes(blend_op_, blend->color_op))
            glBlendEquationSeparate(equations.at(static_cast<size_t>(blend->color_op)), GL_FUNC_ADD);
        if (blend->source_color == BlendFactor::constant)
            glBlendColor(0, 0, 0, blend->constant);
    }
    set_capability(tests_depth_, GL_DEPTH_TEST, pipeline.depth_test != DepthTest::off);
    if (pipeline.depth_test != DepthTest::off && changes(depth_function_, pipeline.depth_test))
        glDepthFunc(pipeline.depth_test == DepthTest::less_or_equal ? GL_LEQUAL : GL_GEQUAL);
    set_depth_mask(pipeline.writes_depth);
    set_capability(alpha_to_coverage_, GL_SAMPLE_ALPHA_TO_COVERAGE, pipeline.alpha_to_coverage);
    if (changes(is_front_clockwise_, pipeline.is_front_clockwise))
        glFrontFace(pipeline.is_front_clockwise ? GL_CW : GL_CCW);
    if (is_desktop_) // Cube maps are always seamless in OpenGL ES.
        set_capability(has_seamless_cube_maps_, GL_TEXTURE_CUBE_MAP_SEAMLESS, true);
}

void StateCache::set_depth_mask(bool writes_depth) {
    if (changes(writes_depth_, writes_depth))
        glDepthMask(writes_depth ? GL_TRUE : GL_FALSE);
}

void StateCache::use_program(const Object& program) {
    if (changes(program_, program.id()))
        glUseProgram(program.name());
}

void StateCache::bind_vertex_array(const Object& vertex_array) {
    if (changes(vertex_array_, vertex_array.id()))
        glBindVertexArray(vertex_array.name());
}

void StateCache::set_framebuffer(const Framebuffer& framebuffer) {
    if (changes(draw_framebuffer_, FramebufferKey(framebuffer.name, framebuffer.id)))
        glBindFramebuffer(GL_DRAW_FRAMEBUFFER, framebuffer.name);
    if (const Viewport& viewport = framebuffer.viewport; changes(viewport_, viewport))
        glViewport(viewport.x, viewport.y, viewport.width, viewport.height);
    set_capability(tests_scissor_, GL_SCISSOR_TEST, framebuffer.has_scissor_test);
    set_capability(tests_stencil_, GL_STENCIL_TEST, framebuffer.has_stencil_test);
    if (is_desktop_) // In OpenGL ES, the attachment's format alone decides.
        set_capability(converts_to_srgb_, GL_FRAMEBUFFER_SRGB, framebuffer.converts_to_srgb);
}

void StateCache::bind_read_framebuffer(const Framebuffer& framebuffer) {
    if (changes(read_framebuffer_, FramebufferKey(framebuffer.name, framebuffer.id)))
        glBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer.name);
}

void StateCache::bind_buffer(GLenum target, const Object& buffer) {
    constexpr std::array<GLenum, 4> targets{GL_COPY_READ_BUFFER, GL_COPY_WRITE_BUFFER,
                                            GL_DRAW_INDIRECT_BUFFER, GL_DISPATCH_INDIRECT_BUFFER};
    if (changes(buffers_.at(static_cast<size_t>(std::ranges::find(targets, target) - targets.begin())),
                buffer.id()))
        glBindBuffer(target, buffer.name());
}

void StateCache::bind_uniform_buffer(GLuint slot, const Object& buffer, size_t offset, size_t bytes) {
    if (changes(uniform_buffers_.at(slot), std::array<uint64_t, 3>{buffer.id(), offset, bytes}))
        glBindBufferRange(GL_UNIFORM_BUFFER, slot, buffer.name(), static_cast<GLintptr>(offset),
                          static_cast<GLsizeiptr>(bytes));
}

void StateCache::bind_storage_buffer(GLuint slot, const Object& buffer) {
    if (changes(storage_buffers_.at(slot), buffer.id()))
        glBindBufferBase(GL_SHADER_STORAGE_BUFFER, slot, buffer.name());
}

void StateCache::select_unit(GLuint unit) {
    if (changes(active_unit_, unit))
        glActiveTexture(GL_TEXTURE0 + unit);
}

void StateCache::bind_texture(GLuint unit, GLenum target, const Object& texture) {
    if (changes(textures_.at(unit), texture.id())) {
        select_unit(unit);
        glBindTexture(target, texture.name());
    }
}

void StateCache::bind_sampler(GLuint unit, const Object& sampler) {
    if (changes(samplers_.at(unit), sampler.id()))
        glBindSampler(unit, sampler.name());
}

void StateCache::edit_texture(GLenum target, const Object& texture) {
    select_unit(scratch_unit);
    bind_texture(scratch_unit, target, texture);
}

} // namespace mote::gl
