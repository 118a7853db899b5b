#pragma once

#include "gl/resources.hpp"

#include <glad/gl.h>

#include <array>

// The internals of the graphics layer. Only the sources in this folder include this header.
namespace mote::gl {

GLint get_integer(GLenum name);
// Throws Unsupported if the driver has run out of memory for `what`.
void check_memory(const char* what);

// Textures are bound to this unit while they are created or filled, which disturbs no slot.
inline constexpr GLuint scratch_unit = texture_slots;

struct Buffer::State {
    Object object;
    size_t size = 0;
    // The times on BarrierTracker's clock of the last shader write, and of the last access of any kind.
    uint64_t last_shader_write = 0, last_access = 0;

    // The texture through which shaders fetch the buffer's words: see Device::set_words.
    std::optional<Object> view = {};
    bool is_view_stale = true;
    int view_rows = 0; // On OpenGL ES, where the view is a copy.
};

struct Texture::State {
    Object object;
    TextureDescription description;
    GLenum target;
};

// Issues glMemoryBarrier where a command depends on an earlier one through a buffer that shaders write
// (OpenGL 4.3, section 7.12.2). Call `require` for each buffer of a command, then `flush`, and then `record`
// for each of them.
class BarrierTracker {
public:
    enum class Use { storage_read, storage_write, texture_fetch, indirect_command, transfer };

    void require(const Buffer::State& buffer, Use use);
    void flush();
    static void record(Buffer::State& buffer, Use use);
    // All three, for a command that has only this buffer.
    void access(Buffer::State& buffer, Use use);

private:
    std::array<uint64_t, 4> last_barrier_{}; // For each barrier bit.
    GLbitfield pending_ = 0;
};

// Remembers the context's state, and skips the calls that would not change it. A new cache knows nothing.
class StateCache {
public:
    explicit StateCache(bool is_desktop) : is_desktop_(is_desktop) {}

    void set_pipeline(const Pipeline& pipeline);
    void set_depth_mask(bool writes_depth);
    void use_program(const Object& program);
    void bind_vertex_array(const Object& vertex_array);
    // Binds it for drawing, and sets its viewport and tests.
    void set_framebuffer(const Framebuffer& framebuffer);
    void bind_read_framebuffer(const Framebuffer& framebuffer);

    // For the copy and indirect targets.
    void bind_buffer(GLenum target, const Object& buffer);
    void bind_uniform_buffer(GLuint slot, const Object& buffer, size_t offset, size_t bytes);
    void bind_storage_buffer(GLuint slot, const Object& buffer);
    void bind_texture(GLuint unit, GLenum target, const Object& texture);
    void bind_sampler(GLuint unit, const Object& sampler);
    // Binds the texture to the scratch unit and makes that unit active.
    void edit_texture(GLenum target, const Object& texture);

private:
    void select_unit(GLuint unit);
    using FramebufferKey = std::pair<uint32_t, uint64_t>;

    bool is_desktop_;
    // Objects are known by their ids, and 0 means unknown.
    uint64_t program_ = 0, vertex_array_ = 0;
    std::array<uint64_t, 4> buffers_{};
    std::array<std::array<uint64_t, 3>, uniform_slots> uniform_buffers_{}; // With an offset and a size.
    std::array<uint64_t, storage_slots> storage_buffers_{};
    std::array<uint64_t, texture_slots + 1> textures_{}, samplers_{};
    std::optional<GLuint> active_unit_;
    std::optional<FramebufferKey> draw_framebuffer_, read_framebuffer_;
    std::optional<Viewport> viewport_;
    std::optional<BlendState> blend_;
    std::optional<BlendOp> blend_op_;
    std::optional<DepthTest> depth_function_;
    std::optional<bool> blends_, tests_depth_, writes_depth_, alpha_to_coverage_, is_front_clockwise_,
        tests_scissor_, tests_stencil_, converts_to_srgb_, has_seamless_cube_maps_;
};

} // namespace mote::gl
