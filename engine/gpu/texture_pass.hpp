#pragma once

#include "gpu/hoisted_values.hpp"

#include <map>
#include <optional>

// Computing in fragment shaders, for the back ends that need no compute shaders.
namespace mote::gpu {

// OpenGL 3.3 guarantees this many draw buffers. A pass that writes more layers is drawn in several parts.
inline constexpr size_t max_layers_per_draw = 8;
inline size_t layers_for(size_t words) { return (words + 3) / 4; }

// Maps particle indices to texels. It is an ivec3 in shaders: see shaders/indexed/grid.glsl.
struct Grid {
    int32_t width_bits = 0, slots = 0, head = 0;

    // Returns a nearly square grid with at least `count` slots. Throws Unsupported if it is too large.
    static Grid holding(const gl::Device& device, size_t count);
    int width() const { return 1 << width_bits; }
    int rows() const { return slots >> width_bits; }
};

// An array texture with a few words for each slot of a grid, up to four in each layer.
class AttributeTextures {
public:
    AttributeTextures(gl::Device& device, const Grid& grid, size_t layers, gl::Format format);

    const gl::Texture& texture() const { return texture_; }
    const gl::Framebuffer& framebuffer(size_t first_layer, size_t layers);

    // These two transfer four words for each slot of each layer, layer by layer. `read` waits for the GPU.
    std::vector<uint32_t> read() const;
    void write(std::span<const uint32_t> channels);

private:
    size_t words_per_layer() const;

    gl::Device* device_;
    gl::Texture texture_;
    std::map<std::pair<size_t, size_t>, gl::RenderTarget> targets_; // By first layer and layer count.
};

// The fragment shaders of one pass: one for every `max_layers_per_draw` layers.
struct PassSources {
    std::vector<std::string> parts;
    size_t layers;
};

// A fragment shader that runs for a range of particles, and the kernel that is compiled into it, if any.
class TexturePass {
public:
    TexturePass(gl::Device& device, const PassSources& sources, const ir::Kernel* kernel = nullptr);

    struct Target {
        AttributeTextures& textures;
        Grid grid;
        uint32_t begin, end; // Particle indices.
        size_t first_layer = 0;
    };
    // The shader's other inputs must be set on the device first.
    void run(const Target& target, std::span<const double> uniforms = {});

private:
    gl::Device* device_;
    std::vector<std::shared_ptr<const gl::Program>> parts_;
    size_t layers_;
    std::optional<HoistedValues> hoisted_;
};

} // namespace mote::gpu
