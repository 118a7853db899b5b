#pragma once

#include "gl/program_cache.hpp"
#include "gpu/hoisted_values.hpp"

#include <map>
#include <optional>

namespace mote::gpu {

// The draw buffers that OpenGL 3.3 promises. A pass with more layers than this to write is drawn in parts.
inline constexpr size_t layers_at_once = 8;
inline size_t layers_for(size_t words) { return (words + 3) / 4; }

// As in indexed/grid.glsl.
struct Grid {
    GLint width_bits = 0, slots = 0, head = 0;

    // About square, with at least this many slots. Throws Unsupported.
    static Grid holding(size_t places);
    GLint width() const { return 1 << width_bits; }
    GLint rows() const { return slots >> width_bits; }
    void upload(const gl::ShaderProgram& program, const char* name) const {
        glUniform3i(program.location(name), width_bits, slots, head);
    }
};

// An array texture with a few words for each slot of a grid, four to a layer.
class AttributeTextures {
public:
    static constexpr gl::Texture::Format floats{GL_RGBA32F, GL_RGBA, GL_FLOAT},
        words{GL_RGBA32UI, GL_RGBA_INTEGER, GL_UNSIGNED_INT},
        word_pairs{GL_RG32UI, GL_RG_INTEGER, GL_UNSIGNED_INT};

    AttributeTextures(const Grid& grid, size_t layers, gl::Texture::Format format);

    void bind(const gl::ShaderProgram& program, const char* sampler, GLuint unit) const {
        program.set_texture(sampler, unit, GL_TEXTURE_2D_ARRAY, texture_.name());
    }
    void bind_for_drawing(size_t first_layer, size_t layers);

    // All of it: layer by layer, and slot by slot within a layer.
    std::vector<uint32_t> read() const;
    void write(std::span<const uint32_t> channels);

private:
    void select() const;

    Grid grid_;
    size_t layers_;
    gl::Texture::Format format_;
    gl::Handle<gl::Kind::texture> texture_;
    std::map<std::pair<size_t, size_t>, gl::Framebuffer> framebuffers_; // By their layers.
};

// The fragment shaders of one pass: one for each `layers_at_once`.
struct PassSources {
    std::vector<std::string> parts;
    size_t layers;
};

// A fragment shader that works on each place of a range, and the kernel that is compiled into it, if any.
// It expects blending and the depth, stencil and scissor tests to be off, and leaves another framebuffer
// bound.
class TexturePass {
public:
    TexturePass(gl::ProgramCache& cache, const PassSources& sources, const ir::Kernel* kernel = nullptr);

    struct Target {
        AttributeTextures& plates;
        Grid grid;
        uint32_t begin, end; // Places.
        size_t first_layer = 0;
    };
    // `bind` gives the program in use its inputs.
    void run(const Target& target, std::span<const double> uniforms,
             const std::function<void(const gl::ShaderProgram&)>& bind);

private:
    std::vector<std::shared_ptr<const gl::ShaderProgram>> parts_;
    size_t layers_;
    std::optional<HoistedValues> hoisted_;
    gl::ScreenTriangle screen_;
};

} // namespace mote::gpu
