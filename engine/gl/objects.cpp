#include "gl/objects.hpp"

#include "compiler/analysis/backend_choice.hpp"
#include "gl/shader_source.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace mote::gl {

GLuint create_object(Kind kind) {
    GLuint name = 0;
    // clang-format off
    switch (kind) {
    case Kind::buffer: glGenBuffers(1, &name); break;
    case Kind::texture: glGenTextures(1, &name); break;
    case Kind::framebuffer: glGenFramebuffers(1, &name); break;
    case Kind::renderbuffer: glGenRenderbuffers(1, &name); break;
    case Kind::sampler: glGenSamplers(1, &name); break;
    case Kind::vertex_array: glGenVertexArrays(1, &name); break;
    case Kind::query: glGenQueries(1, &name); break;
    case Kind::program: name = glCreateProgram(); break;
    }
    // clang-format on
    return name;
}

void destroy_object(Kind kind, GLuint name) {
    // clang-format off
    switch (kind) {
    case Kind::buffer: return glDeleteBuffers(1, &name);
    case Kind::texture: return glDeleteTextures(1, &name);
    case Kind::framebuffer: return glDeleteFramebuffers(1, &name);
    case Kind::renderbuffer: return glDeleteRenderbuffers(1, &name);
    case Kind::sampler: return glDeleteSamplers(1, &name);
    case Kind::vertex_array: return glDeleteVertexArrays(1, &name);
    case Kind::query: return glDeleteQueries(1, &name);
    case Kind::program: return glDeleteProgram(name);
    }
    // clang-format on
}

void check_memory(const char* what) {
    if (glGetError() == GL_OUT_OF_MEMORY)
        throw Unsupported(fmt::format("the graphics driver has no memory left for {}", what));
}

void Buffer::reserve(size_t bytes) {
    bytes = std::max<size_t>(bytes, 16); // An empty buffer cannot be bound.
    if (bytes <= size_)
        return;
    glBindBuffer(GL_COPY_WRITE_BUFFER, name());
    glBufferData(GL_COPY_WRITE_BUFFER, static_cast<GLsizeiptr>(bytes), nullptr, GL_DYNAMIC_COPY);
    check_memory("the particles");
    size_ = bytes;
}

void Buffer::fill_with_zeros() {
    glBindBuffer(GL_COPY_WRITE_BUFFER, name());
    glClearBufferData(GL_COPY_WRITE_BUFFER, GL_R32UI, GL_RED_INTEGER, GL_UNSIGNED_INT, nullptr);
}

void Buffer::stream(const void* data, size_t bytes) {
    glBindBuffer(GL_COPY_WRITE_BUFFER, name());
    glBufferData(GL_COPY_WRITE_BUFFER, static_cast<GLsizeiptr>(bytes), data, GL_STREAM_DRAW);
    size_ = bytes;
}

void Buffer::read(void* data, size_t bytes) const {
    glBindBuffer(GL_COPY_READ_BUFFER, name());
    glGetBufferSubData(GL_COPY_READ_BUFFER, 0, static_cast<GLsizeiptr>(bytes), data);
}

void Texture::allocate(int width, int height, Format format, const void* pixels) {
    GLint largest = 0;
    glGetIntegerv(GL_MAX_TEXTURE_SIZE, &largest);
    if (std::max(width, height) > largest)
        throw Unsupported(
            fmt::format("an image of {} x {} pixels is needed, and this OpenGL allows {} a side", width,
                        height, largest));
    bind(scratch_unit);
    glTexImage2D(GL_TEXTURE_2D, 0, static_cast<GLint>(format.stored), width, height, 0, format.channels,
                 format.type, pixels);
    check_memory("an image");
    if (pixels != nullptr)
        glGenerateMipmap(GL_TEXTURE_2D);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER,
                    pixels != nullptr ? GL_LINEAR_MIPMAP_LINEAR : GL_LINEAR);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
}

void Texture::bind(GLuint unit) const {
    glActiveTexture(GL_TEXTURE0 + unit);
    glBindTexture(GL_TEXTURE_2D, name());
}

void BufferView::bind(const Buffer& buffer, const ShaderProgram& program, const char* sampler,
                      GLuint unit) const {
    constexpr GLint promised_words = 65'536;
    GLint most_words = promised_words;
    if (buffer.size() / 4 > promised_words)
        glGetIntegerv(GL_MAX_TEXTURE_BUFFER_SIZE, &most_words);
    if (buffer.size() / 4 > static_cast<size_t>(most_words))
        throw Unsupported(
            fmt::format("a shader needs to read {} numbers for one emitter, and this OpenGL allows {}",
                        buffer.size() / 4, most_words));
    program.set_texture(sampler, unit, GL_TEXTURE_BUFFER, name());
    glTexBuffer(GL_TEXTURE_BUFFER, GL_R32UI, buffer.size() > 0 ? buffer.name() : 0);
}

double Stopwatch::stop() const {
    glEndQuery(GL_TIME_ELAPSED);
    GLuint64 nanoseconds = 0;
    glGetQueryObjectui64v(name(), GL_QUERY_RESULT, &nanoseconds);
    return static_cast<double>(nanoseconds) * 1e-9;
}

void ShaderProgram::set_texture(const char* sampler, GLuint unit, GLenum target, GLuint texture) const {
    glActiveTexture(GL_TEXTURE0 + unit);
    glBindTexture(target, texture);
    set(sampler, static_cast<GLint>(unit));
}

ShaderProgram::ShaderProgram(const std::vector<Stage>& stages) {
    std::array<char, 2048> log{};
    GLint succeeded = GL_TRUE;
    for (size_t i = 0; i < stages.size() && succeeded == GL_TRUE; ++i) {
        const GLuint shader = glCreateShader(stages[i].type);
        const char* const source = stages[i].source.c_str();
        glShaderSource(shader, 1, &source, nullptr);
        glCompileShader(shader);
        glGetShaderiv(shader, GL_COMPILE_STATUS, &succeeded);
        glGetShaderInfoLog(shader, log.size(), nullptr, log.data());
        glAttachShader(name(), shader);
        glDeleteShader(shader); // It goes when the program does.
    }
    if (succeeded == GL_TRUE) {
        glLinkProgram(name());
        glGetProgramiv(name(), GL_LINK_STATUS, &succeeded);
        glGetProgramInfoLog(name(), log.size(), nullptr, log.data());
    }
    if (succeeded != GL_TRUE)
        throw Unsupported(fmt::format("the graphics driver refused a shader: {}", log.data()));
}

ShaderProgram ShaderProgram::from_files(const char* vertex, const char* fragment,
                                        const std::string& defines) {
    const ShaderFiles generated{{"defines", defines}};
    return ShaderProgram({{GL_VERTEX_SHADER, shader_source(vertex, generated)},
                          {GL_FRAGMENT_SHADER, shader_source(fragment, generated)}});
}

} // namespace mote::gl
