#pragma once

#include <glad/gl.h>

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

// Owning wrappers. The context must outlive them.
namespace mote::gl {

enum class Kind { buffer, texture, sampler, framebuffer, renderbuffer, vertex_array, query, program };
GLuint create_object(Kind kind);
void destroy_object(Kind kind, GLuint name);

template <Kind K>
class Handle {
public:
    Handle() : name_(create_object(K)) {}
    ~Handle() { destroy_object(K, name_); }
    Handle(Handle&& other) noexcept : name_(std::exchange(other.name_, 0)) {}
    Handle& operator=(Handle&& other) noexcept {
        std::swap(name_, other.name_);
        return *this;
    }

    GLuint name() const { return name_; }

private:
    GLuint name_;
};

using Framebuffer = Handle<Kind::framebuffer>;
using Renderbuffer = Handle<Kind::renderbuffer>;
using Sampler = Handle<Kind::sampler>;
using VertexArray = Handle<Kind::vertex_array>;

// Throws Unsupported if the driver has run out of memory for `what`.
void check_memory(const char* what);

class Buffer : public Handle<Kind::buffer> {
public:
    // Makes it at least this large. What it held is lost if it has to grow.
    void reserve(size_t bytes);
    void fill_with_zeros();
    // Replaces its storage, so that a draw or dispatch still reading the old one causes no wait.
    void stream(const void* data, size_t bytes);
    void read(void* data, size_t bytes) const;
    size_t size() const { return size_; }
    void bind_storage(GLuint binding) const { glBindBufferBase(GL_SHADER_STORAGE_BUFFER, binding, name()); }

private:
    size_t size_ = 0;
};

// A texture is bound here while it is being made, so that making one disturbs no other.
inline constexpr GLuint scratch_unit = 15;

// Two-dimensional, clamped at its edges.
class Texture : public Handle<Kind::texture> {
public:
    struct Format {
        GLenum stored, channels, type;
    };
    static constexpr Format rgba_half{GL_RGBA16F, GL_RGBA, GL_HALF_FLOAT};
    static constexpr Format rgba_byte{GL_RGBA8, GL_RGBA, GL_UNSIGNED_BYTE};
    static constexpr Format depth{GL_DEPTH_COMPONENT24, GL_DEPTH_COMPONENT, GL_UNSIGNED_INT};

    // With pixels it gets mipmaps; without, it is for drawing into.
    void allocate(int width, int height, Format format, const void* pixels = nullptr);
    void bind(GLuint unit) const;
};

class ShaderProgram;

// Shows a buffer to a shader as a `usamplerBuffer` of single words.
class BufferView : public Handle<Kind::texture> {
public:
    // Throws Unsupported if the buffer is too large for that.
    void bind(const Buffer& buffer, const ShaderProgram& program, const char* sampler, GLuint unit) const;
};

// Runs the current program, whose vertex shader is render/screen.vert, on every pixel of the viewport.
class ScreenTriangle {
public:
    void draw() const {
        glBindVertexArray(no_vertices_.name());
        glDrawArrays(GL_TRIANGLES, 0, 3);
    }

private:
    VertexArray no_vertices_;
};

// Measures the time that the GPU spends on the commands between two calls.
class Stopwatch : public Handle<Kind::query> {
public:
    void start() const { glBeginQuery(GL_TIME_ELAPSED, name()); }
    double stop() const; // Waits for the GPU, and gives seconds.
};

class ShaderProgram : public Handle<Kind::program> {
public:
    struct Stage {
        GLenum type;
        std::string source;
    };
    // Throws Unsupported with the driver's log.
    explicit ShaderProgram(const std::vector<Stage>& stages);
    // From two of the embedded files, which may include "defines".
    static ShaderProgram from_files(const char* vertex, const char* fragment,
                                    const std::string& defines = "");

    void use() const { glUseProgram(name()); }
    GLint location(const char* uniform) const { return glGetUniformLocation(name(), uniform); }
    // These are for the program in use.
    void set(const char* uniform, GLint value) const { glUniform1i(location(uniform), value); }
    void set_word(const char* uniform, GLuint value) const { glUniform1ui(location(uniform), value); }
    void set_texture(const char* sampler, GLuint unit, GLenum target, GLuint texture) const;
};

} // namespace mote::gl
