#pragma once

#include "assets/mesh.hpp"
#include "gl/objects.hpp"
#include "modules/material.hpp"
#include "render/lens.hpp"
#include "render/view_options.hpp"

#include <map>

namespace mote {

class Surface;     // canvas.hpp
class Environment; // environment.hpp

// A mesh in GPU buffers.
class GpuMesh {
public:
    explicit GpuMesh(const Mesh& mesh);

    // In the bound vertex array, sets the index buffer (triangles, GL_UNSIGNED_INT) and four attributes from
    // `first` on: vec3 position, vec3 normal, vec2 uv and vec4 colour, as in Mesh.
    void attach(GLuint first) const;
    GLsizei index_count() const { return index_count_; }

private:
    gl::Buffer vertices_, indices_;
    size_t vertex_count_;
    GLsizei index_count_;
};

// The GPU's copies of images and meshes. Each lasts as long as its original.
class GpuAssets {
public:
    GpuAssets();

    const gl::Texture& texture(const std::shared_ptr<const Image>& image);
    const GpuMesh& mesh(const std::shared_ptr<const Mesh>& mesh);
    const gl::Sampler& repeating() const { return repeating_; }
    void forget_unused();

private:
    std::map<std::weak_ptr<const Image>, gl::Texture, std::owner_less<>> textures_;
    std::map<std::weak_ptr<const Mesh>, GpuMesh, std::owner_less<>> meshes_;
    gl::Sampler repeating_;
};

// What the passes of one picture share. A pass finds the surface bound, with blending, culling and the depth
// test off and depth writes on, and leaves it so. Texture units 0 to 7 are its own.
struct Frame {
    const Lens lens;
    Surface& surface;
    GpuAssets& assets;
    const Environment* environment; // It may be null while nothing lit is drawn.
    const ViewOptions& options;
    bool encodes = false; // The surface holds sRGB levels, not light.

    // Makes the program current, and sets those uniforms of shaders/render/camera.glsl that it has.
    void use(const gl::ShaderProgram& program) const;
    // These two set the uniforms of shaders/render/shading.glsl in the current program: the lights and the
    // sky, and then those and a material. A mesh's own texture serves if the material has none.
    void bind_lights(const gl::ShaderProgram& program) const;
    void bind_material(const gl::ShaderProgram& program, const LoadedMaterial& material,
                       const Mesh* mesh = nullptr);

    static constexpr GLuint material_unit = 8, sky_unit = 9;
};

} // namespace mote
