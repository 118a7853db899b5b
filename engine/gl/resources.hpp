#pragma once

#include "gl/pipeline.hpp"

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

// Owning wrappers of GPU resources. Each belongs to a Device, which must outlive it. Whatever allocates
// throws Unsupported if the size is over the context's limit or the driver is out of memory.
namespace mote::gl {

class Device; // device.hpp

// Owns one OpenGL object name.
class Object {
public:
    enum class Kind { buffer, texture, sampler, framebuffer, renderbuffer, vertex_array, query, program };

    Object(Device& device, Kind kind);
    ~Object();
    Object(Object&& other) noexcept;
    Object& operator=(Object&& other) noexcept;

    Device& device() const { return *device_; }
    uint32_t name() const { return name_; }
    uint64_t id() const { return id_; } // Unlike a name, an id is never reused.

private:
    Device* device_;
    Kind kind_;
    uint32_t name_ = 0;
    uint64_t id_;
};

// Offsets and sizes are in bytes. Every operation is ordered after the shaders that wrote the buffer earlier.
class Buffer {
public:
    explicit Buffer(Device& device);
    Buffer(Buffer&&) = default;
    Buffer& operator=(Buffer&&) = default;

    size_t size() const;
    // Makes the buffer at least this large. Its contents are lost if it has to grow.
    void reserve(size_t bytes);
    // Replaces the storage, so that a command that still reads the old storage causes no stall. `data` may be
    // null.
    void stream(const void* data, size_t bytes);
    template <class T>
    void stream(std::span<const T> items) {
        stream(items.data(), items.size_bytes());
    }
    void write(size_t offset, const void* data, size_t bytes);
    void copy_from(const Buffer& source, size_t source_offset, size_t offset, size_t bytes);
    // Sets the first bytes to zero. It needs OpenGL 4.3.
    void clear(size_t bytes);
    void clear() { clear(size()); }
    // Waits for the GPU. It needs desktop OpenGL.
    void read(size_t offset, void* data, size_t bytes) const;

    struct State; // state_cache.hpp

private:
    friend class Device;
    std::shared_ptr<State> state_;
};

enum class Format {
    rgb8,
    rgba8,
    srgb8_alpha8,
    rgb10_alpha2,
    rgba16,
    r11g11b10f,
    rgb16f,
    rgba16f,
    rgba32f,
    rg32ui,
    rgba32ui,
    depth16,
    depth24,
    depth32,
    depth32f,
    depth24_stencil8,
    depth32f_stencil8
};

struct TextureDescription {
    // A `multisampled` texture has four samples for each pixel. It can be drawn into and copied, but not
    // sampled.
    enum class Kind { plain, array, cube_map, multisampled };

    Format format;
    int width, height;
    Kind kind = Kind::plain;
    int layers = 1; // 6 for a cube map, in the order +X, -X, +Y, -Y, +Z, -Z.
    bool operator==(const TextureDescription&) const = default;
};

class Texture {
public:
    Texture(Device& device, const TextureDescription& description);
    Texture(Texture&&) = default;
    Texture& operator=(Texture&&) = default;

    const TextureDescription& description() const;
    // Fills one layer with texels in the texture's own format. `row_length` is the number of texels from one
    // row to the next, or 0 if the rows have no gaps.
    void write(int layer, const void* texels, int row_length = 0);
    void generate_mipmaps();
    // Copies all layers to `texels`, and waits for the GPU. It needs desktop OpenGL.
    void read(void* texels) const;

    struct State; // state_cache.hpp

private:
    friend class Device;
    friend class RenderTarget;
    std::shared_ptr<State> state_;
};

// A framebuffer object. Its textures have one size, and must outlive it.
class RenderTarget {
public:
    struct Attachment {
        const Texture* texture;
        int layer = 0;
    };
    // Colour attachments are numbered in order. A texture with a depth format is the depth attachment.
    RenderTarget(Device& device, const std::vector<Attachment>& attachments);

    const Framebuffer& framebuffer() const { return framebuffer_; } // Its viewport covers all of it.

private:
    Object object_;
    Framebuffer framebuffer_;
};

// A texture with a render target of its own.
struct RenderTexture {
    RenderTexture(Device& device, const TextureDescription& description)
        : texture(device, description), target(device, {{&texture}}) {}

    Texture texture;
    RenderTarget target;
};

// An immutable triangle list. Without vertex streams, its shader works from gl_VertexID.
class Geometry {
public:
    // An array of floats for one vertex input. Its location is its position in the list.
    struct VertexStream {
        const float* values;
        int components;
    };
    // WebGL2 always treats the largest index of a type as a primitive restart, so none may be that large.
    Geometry(Device& device, std::span<const uint16_t> indices);
    Geometry(Device& device, std::span<const uint32_t> indices, size_t vertex_count,
             const std::vector<VertexStream>& streams);

    uint32_t index_count() const { return index_count_; }

private:
    friend class Device;
    Geometry(Device& device, std::span<const std::byte> indices, size_t index_size);

    Object vertex_array_, indices_;
    std::vector<Object> streams_;
    uint32_t index_count_;
    bool has_short_indices_;
};

// Measures the time that the GPU spends on the commands between two calls. It needs desktop OpenGL.
class GpuTimer {
public:
    explicit GpuTimer(Device& device) : query_(device, Object::Kind::query) {}

    void start() const;
    // Waits for the GPU, and returns seconds.
    double stop() const;

private:
    Object query_;
};

} // namespace mote::gl
