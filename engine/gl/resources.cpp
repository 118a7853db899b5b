#include "gl/resources.hpp"

#include "gl/device.hpp"
#include "gl/state_cache.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <cassert>
#include <utility>

namespace mote::gl {
namespace {

uint64_t next_object_id() {
    static std::atomic<uint64_t> last = 0;
    return ++last;
}

// The arguments of glTexImage2D, in the combinations that OpenGL ES allows (3.0, table 3.2).
struct GlFormat {
    GLenum internal, channels, type;
};

GlFormat gl_format(Format format) {
    // clang-format off
    switch (format) {
    case Format::rgb8: return {GL_RGB8, GL_RGB, GL_UNSIGNED_BYTE};
    case Format::rgba8: return {GL_RGBA8, GL_RGBA, GL_UNSIGNED_BYTE};
    case Format::srgb8_alpha8: return {GL_SRGB8_ALPHA8, GL_RGBA, GL_UNSIGNED_BYTE};
    case Format::rgb10_alpha2: return {GL_RGB10_A2, GL_RGBA, GL_UNSIGNED_INT_2_10_10_10_REV};
    case Format::rgba16: return {GL_RGBA16, GL_RGBA, GL_UNSIGNED_SHORT};
    case Format::r11g11b10f: return {GL_R11F_G11F_B10F, GL_RGB, GL_HALF_FLOAT};
    case Format::rgb16f: return {GL_RGB16F, GL_RGB, GL_HALF_FLOAT};
    case Format::rgba16f: return {GL_RGBA16F, GL_RGBA, GL_HALF_FLOAT};
    case Format::rgba32f: return {GL_RGBA32F, GL_RGBA, GL_FLOAT};
    case Format::rg32ui: return {GL_RG32UI, GL_RG_INTEGER, GL_UNSIGNED_INT};
    case Format::rgba32ui: return {GL_RGBA32UI, GL_RGBA_INTEGER, GL_UNSIGNED_INT};
    case Format::depth16: return {GL_DEPTH_COMPONENT16, GL_DEPTH_COMPONENT, GL_UNSIGNED_INT};
    case Format::depth24: return {GL_DEPTH_COMPONENT24, GL_DEPTH_COMPONENT, GL_UNSIGNED_INT};
    case Format::depth32: return {GL_DEPTH_COMPONENT32, GL_DEPTH_COMPONENT, GL_UNSIGNED_INT};
    case Format::depth32f: return {GL_DEPTH_COMPONENT32F, GL_DEPTH_COMPONENT, GL_FLOAT};
    case Format::depth24_stencil8: return {GL_DEPTH24_STENCIL8, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8};
    case Format::depth32f_stencil8: break;
    }
    // clang-format on
    return {GL_DEPTH32F_STENCIL8, GL_DEPTH_STENCIL, GL_FLOAT_32_UNSIGNED_INT_24_8_REV};
}

GLenum target_of(TextureDescription::Kind kind) {
    constexpr std::array<GLenum, 4> targets{GL_TEXTURE_2D, GL_TEXTURE_2D_ARRAY, GL_TEXTURE_CUBE_MAP,
                                            GL_RENDERBUFFER};
    return targets.at(static_cast<size_t>(kind));
}

// The target that names one layer of a plain texture or a cube map.
GLenum layer_target(GLenum target, int layer) {
    return target == GL_TEXTURE_CUBE_MAP ? GL_TEXTURE_CUBE_MAP_POSITIVE_X + static_cast<GLenum>(layer)
                                         : target;
}

void bind_for_transfer(Buffer::State& buffer, GLenum target) {
    Device& device = buffer.object.device();
    device.barriers().access(buffer, BarrierTracker::Use::transfer);
    device.state().bind_buffer(target, buffer.object);
    buffer.is_view_stale = buffer.is_view_stale || target == GL_COPY_WRITE_BUFFER;
}

} // namespace

Object::Object(Device& device, Kind kind) : device_(&device), kind_(kind), id_(next_object_id()) {
    // clang-format off
    switch (kind) {
    case Kind::buffer: glGenBuffers(1, &name_); break;
    case Kind::texture: glGenTextures(1, &name_); break;
    case Kind::sampler: glGenSamplers(1, &name_); break;
    case Kind::framebuffer: glGenFramebuffers(1, &name_); break;
    case Kind::renderbuffer: glGenRenderbuffers(1, &name_); break;
    case Kind::vertex_array: glGenVertexArrays(1, &name_); break;
    case Kind::query: glGenQueries(1, &name_); break;
    case Kind::program: name_ = glCreateProgram(); break;
    }
    // clang-format on
}

Object::~Object() {
    if (name_ == 0 || device_->is_lost())
        return;
    // clang-format off
    switch (kind_) {
    case Kind::buffer: glDeleteBuffers(1, &name_); break;
    case Kind::texture: glDeleteTextures(1, &name_); break;
    case Kind::sampler: glDeleteSamplers(1, &name_); break;
    case Kind::framebuffer: glDeleteFramebuffers(1, &name_); break;
    case Kind::renderbuffer: glDeleteRenderbuffers(1, &name_); break;
    case Kind::vertex_array: glDeleteVertexArrays(1, &name_); break;
    case Kind::query: glDeleteQueries(1, &name_); break;
    case Kind::program: glDeleteProgram(name_); break;
    }
    // clang-format on
}

Object::Object(Object&& other) noexcept
    : device_(other.device_), kind_(other.kind_), name_(std::exchange(other.name_, 0)), id_(other.id_) {}

Object& Object::operator=(Object&& other) noexcept {
    std::swap(device_, other.device_);
    std::swap(kind_, other.kind_);
    std::swap(name_, other.name_);
    std::swap(id_, other.id_);
    return *this;
}

Buffer::Buffer(Device& device) : state_(std::make_shared<State>(State{{device, Object::Kind::buffer}})) {}

size_t Buffer::size() const { return state_->size; }

void Buffer::reserve(size_t bytes) {
    bytes = std::max<size_t>(bytes, 16); // An empty buffer cannot be bound.
    if (bytes <= size())
        return;
    bind_for_transfer(*state_, GL_COPY_WRITE_BUFFER);
    glBufferData(GL_COPY_WRITE_BUFFER, static_cast<GLsizeiptr>(bytes), nullptr, GL_DYNAMIC_COPY);
    check_memory("the particles");
    state_->size = bytes;
}

void Buffer::stream(const void* data, size_t bytes) {
    bind_for_transfer(*state_, GL_COPY_WRITE_BUFFER);
    glBufferData(GL_COPY_WRITE_BUFFER, static_cast<GLsizeiptr>(bytes), data, GL_STREAM_DRAW);
    state_->size = bytes;
}

void Buffer::write(size_t offset, const void* data, size_t bytes) {
    assert(offset + bytes <= size());
    bind_for_transfer(*state_, GL_COPY_WRITE_BUFFER);
    glBufferSubData(GL_COPY_WRITE_BUFFER, static_cast<GLintptr>(offset), static_cast<GLsizeiptr>(bytes),
                    data);
}

void Buffer::copy_from(const Buffer& source, size_t source_offset, size_t offset, size_t bytes) {
    assert(source_offset + bytes <= source.size() && offset + bytes <= size());
    bind_for_transfer(*source.state_, GL_COPY_READ_BUFFER);
    bind_for_transfer(*state_, GL_COPY_WRITE_BUFFER);
    glCopyBufferSubData(GL_COPY_READ_BUFFER, GL_COPY_WRITE_BUFFER, static_cast<GLintptr>(source_offset),
                        static_cast<GLintptr>(offset), static_cast<GLsizeiptr>(bytes));
}

void Buffer::clear(size_t bytes) {
    assert(bytes <= size() && bytes % 4 == 0);
    bind_for_transfer(*state_, GL_COPY_WRITE_BUFFER);
    glClearBufferSubData(GL_COPY_WRITE_BUFFER, GL_R32UI, 0, static_cast<GLsizeiptr>(bytes), GL_RED_INTEGER,
                         GL_UNSIGNED_INT, nullptr);
}

void Buffer::read(size_t offset, void* data, size_t bytes) const {
    assert(offset + bytes <= size());
    bind_for_transfer(*state_, GL_COPY_READ_BUFFER);
    glGetBufferSubData(GL_COPY_READ_BUFFER, static_cast<GLintptr>(offset), static_cast<GLsizeiptr>(bytes),
                       data);
}

Texture::Texture(Device& device, const TextureDescription& description) {
    const auto& [format, width, height, kind, layers] = description;
    const GLenum target = target_of(kind);
    assert(width > 0 && height > 0 && (target != GL_TEXTURE_CUBE_MAP || (layers == 6 && width == height)));
    const Capabilities& capabilities = device.capabilities();
    const int max_size =
        target == GL_TEXTURE_CUBE_MAP ? capabilities.max_cube_map_size : capabilities.max_texture_size;
    if (std::max(width, height) > max_size)
        throw Unsupported(
            fmt::format("a texture of {} x {} pixels is needed, and this OpenGL allows {} on a side", width,
                        height, max_size));
    if (format == Format::rgba16f && !capabilities.has_float_targets)
        throw Unsupported("drawing through OpenGL ES needs the extension EXT_color_buffer_float");

    const auto object_kind = target == GL_RENDERBUFFER ? Object::Kind::renderbuffer : Object::Kind::texture;
    state_ = std::make_shared<State>(State{{device, object_kind}, description, target});
    const auto [internal, channels, type] = gl_format(format);
    if (target == GL_RENDERBUFFER) {
        constexpr GLsizei samples = 4; // The most that OpenGL 3.3 guarantees.
        glBindRenderbuffer(target, state_->object.name());
        glRenderbufferStorageMultisample(target, samples, internal, width, height);
    } else {
        device.state().edit_texture(target, state_->object);
        if (target == GL_TEXTURE_2D_ARRAY)
            glTexImage3D(target, 0, static_cast<GLint>(internal), width, height, layers, 0, channels, type,
                         nullptr);
        else
            for (int layer = 0; layer < layers; ++layer)
                glTexImage2D(layer_target(target, layer), 0, static_cast<GLint>(internal), width, height, 0,
                             channels, type, nullptr);
    }
    check_memory("a texture");
}

const TextureDescription& Texture::description() const { return state_->description; }

void Texture::write(int layer, const void* texels, int row_length) {
    const auto& [object, description, target] = *state_;
    assert(layer < description.layers && target != GL_RENDERBUFFER);
    const GlFormat format = gl_format(description.format);
    object.device().state().edit_texture(target, object);
    glPixelStorei(GL_UNPACK_ROW_LENGTH, row_length);
    if (target == GL_TEXTURE_2D_ARRAY)
        glTexSubImage3D(target, 0, 0, 0, layer, description.width, description.height, 1, format.channels,
                        format.type, texels);
    else
        glTexSubImage2D(layer_target(target, layer), 0, 0, 0, description.width, description.height,
                        format.channels, format.type, texels);
    glPixelStorei(GL_UNPACK_ROW_LENGTH, 0);
}

void Texture::generate_mipmaps() {
    state_->object.device().state().edit_texture(state_->target, state_->object);
    glGenerateMipmap(state_->target);
}

void Texture::read(void* texels) const {
    const GlFormat format = gl_format(description().format);
    state_->object.device().state().edit_texture(state_->target, state_->object);
    glGetTexImage(state_->target, 0, format.channels, format.type, texels);
}

RenderTarget::RenderTarget(Device& device, const std::vector<Attachment>& attachments)
    : object_(device, Object::Kind::framebuffer) {
    const TextureDescription& first = attachments.at(0).texture->description();
    framebuffer_ = {.name = object_.name(),
                    .id = object_.id(),
                    .viewport = {0, 0, first.width, first.height},
                    .is_multisampled = first.kind == TextureDescription::Kind::multisampled};
    device.state().set_framebuffer(framebuffer_);
    device.state().bind_read_framebuffer(framebuffer_);

    std::vector<GLenum> draw_buffers;
    for (const auto& [texture, layer] : attachments) {
        const auto& [object, description, target] = *texture->state_;
        assert(description.width == first.width && description.height == first.height);
        const GLenum channels = gl_format(description.format).channels;
        const GLenum point =
            channels == GL_DEPTH_COMPONENT ? GL_DEPTH_ATTACHMENT
            : channels == GL_DEPTH_STENCIL
                ? GL_DEPTH_STENCIL_ATTACHMENT
                : draw_buffers.emplace_back(GL_COLOR_ATTACHMENT0 + static_cast<GLenum>(draw_buffers.size()));
        if (target == GL_RENDERBUFFER)
            glFramebufferRenderbuffer(GL_DRAW_FRAMEBUFFER, point, target, object.name());
        else if (target == GL_TEXTURE_2D_ARRAY)
            glFramebufferTextureLayer(GL_DRAW_FRAMEBUFFER, point, object.name(), 0, layer);
        else
            glFramebufferTexture2D(GL_DRAW_FRAMEBUFFER, point, layer_target(target, layer), object.name(), 0);
    }
    if (draw_buffers.empty())
        draw_buffers.push_back(GL_NONE);
    glDrawBuffers(static_cast<GLsizei>(draw_buffers.size()), draw_buffers.data());
    glReadBuffer(draw_buffers[0]);
    if (glCheckFramebufferStatus(GL_DRAW_FRAMEBUFFER) != GL_FRAMEBUFFER_COMPLETE)
        throw Unsupported(
            fmt::format("this OpenGL cannot draw into the texture of {} x {} pixels that is needed",
                        first.width, first.height));
}

Geometry::Geometry(Device& device, std::span<const std::byte> indices, size_t index_size)
    : vertex_array_(device, Object::Kind::vertex_array), indices_(device, Object::Kind::buffer),
      index_count_(static_cast<uint32_t>(indices.size() / index_size)), has_short_indices_(index_size == 2) {
    device.state().bind_vertex_array(vertex_array_);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, indices_.name());
    glBufferData(GL_ELEMENT_ARRAY_BUFFER, static_cast<GLsizeiptr>(indices.size()), indices.data(),
                 GL_STATIC_DRAW);
    check_memory("a mesh");
}

Geometry::Geometry(Device& device, std::span<const uint16_t> indices)
    : Geometry(device, std::as_bytes(indices), sizeof(uint16_t)) {
    assert(std::ranges::find(indices, UINT16_MAX) == indices.end());
}

Geometry::Geometry(Device& device, std::span<const uint32_t> indices, size_t vertex_count,
                   const std::vector<VertexStream>& streams)
    : Geometry(device, std::as_bytes(indices), sizeof(uint32_t)) {
    for (const auto& [values, components] : streams) {
        const auto location = static_cast<GLuint>(streams_.size());
        glBindBuffer(GL_ARRAY_BUFFER, streams_.emplace_back(device, Object::Kind::buffer).name());
        glBufferData(GL_ARRAY_BUFFER, static_cast<GLsizeiptr>(vertex_count * sizeof(float)) * components,
                     values, GL_STATIC_DRAW);
        check_memory("a mesh");
        glEnableVertexAttribArray(location);
        glVertexAttribPointer(location, components, GL_FLOAT, GL_FALSE, 0, nullptr);
    }
}

void GpuTimer::start() const { glBeginQuery(GL_TIME_ELAPSED, query_.name()); }

double GpuTimer::stop() const {
    glEndQuery(GL_TIME_ELAPSED);
    GLuint64 nanoseconds = 0;
    glGetQueryObjectui64v(query_.name(), GL_QUERY_RESULT, &nanoseconds);
    return static_cast<double>(nanoseconds) * 1e-9;
}

} // namespace mote::gl
