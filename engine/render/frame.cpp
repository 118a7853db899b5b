#include "render/frame.hpp"

#include "assets/builtin_textures.hpp"

#include "render/environment.hpp"

namespace mote {
namespace {

constexpr std::array<GLint, 4> attribute_floats{3, 3, 2, 4};

void set_color(const gl::ShaderProgram& program, const char* name, const Color& color) {
    const glm::vec3 rgb(color[0], color[1], color[2]);
    glUniform3fv(program.location(name), 1, &rgb[0]);
}

} // namespace

GpuMesh::GpuMesh(const Mesh& mesh)
    : vertex_count_(mesh.positions.size()), index_count_(static_cast<GLsizei>(mesh.indices.size())) {
    const std::array<const void*, 4> lists{mesh.positions.data(), mesh.normals.data(), mesh.uvs.data(),
                                           mesh.colors.data()};
    glBindBuffer(GL_COPY_WRITE_BUFFER, vertices_.name());
    const auto list_bytes = static_cast<GLsizeiptr>(vertex_count_ * sizeof(float));
    glBufferData(GL_COPY_WRITE_BUFFER, 12 * list_bytes, nullptr, GL_STATIC_DRAW);
    gl::check_memory("a mesh");
    GLintptr offset = 0;
    for (size_t i = 0; i < lists.size(); ++i) {
        glBufferSubData(GL_COPY_WRITE_BUFFER, offset, attribute_floats[i] * list_bytes, lists[i]);
        offset += attribute_floats[i] * list_bytes;
    }
    glBindBuffer(GL_COPY_WRITE_BUFFER, indices_.name());
    glBufferData(GL_COPY_WRITE_BUFFER, static_cast<GLsizeiptr>(mesh.indices.size() * sizeof(uint32_t)),
                 mesh.indices.data(), GL_STATIC_DRAW);
    gl::check_memory("a mesh");
}

void GpuMesh::attach(GLuint first) const {
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, indices_.name());
    glBindBuffer(GL_ARRAY_BUFFER, vertices_.name());
    size_t offset = 0;
    for (GLuint i = 0; i < attribute_floats.size(); ++i) {
        glEnableVertexAttribArray(first + i);
        // NOLINTNEXTLINE(performance-no-int-to-ptr): OpenGL takes the offset as a pointer.
        const auto* const start = reinterpret_cast<const void*>(offset);
        glVertexAttribPointer(first + i, attribute_floats[i], GL_FLOAT, GL_FALSE, 0, start);
        glVertexAttribDivisor(first + i, 0);
        offset += static_cast<size_t>(attribute_floats[i]) * vertex_count_ * sizeof(float);
    }
}

GpuAssets::GpuAssets() {
    glSamplerParameteri(repeating_.name(), GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
}

const gl::Texture& GpuAssets::texture(const std::shared_ptr<const Image>& image) {
    if (!textures_.contains(image)) {
        gl::Texture texture;
        texture.allocate(image->width, image->height, gl::Texture::rgba_half, image->texels.data());
        textures_.emplace(image, std::move(texture));
    }
    return textures_.at(image);
}

const GpuMesh& GpuAssets::mesh(const std::shared_ptr<const Mesh>& mesh) {
    return meshes_.try_emplace(mesh, *mesh).first->second;
}

void GpuAssets::forget_unused() {
    const auto is_gone = [](const auto& entry) { return entry.first.expired(); };
    std::erase_if(textures_, is_gone);
    std::erase_if(meshes_, is_gone);
}

void Frame::use(const gl::ShaderProgram& program) const {
    program.use();
    glUniformMatrix4fv(program.location("view"), 1, GL_FALSE, &lens.view[0][0]);
    glUniformMatrix4fv(program.location("projection"), 1, GL_FALSE, &lens.projection[0][0]);
    glUniform4fv(program.location("eye"), 1, &lens.eye[0]);
    glUniform2f(program.location("viewport"), static_cast<float>(lens.width),
                static_cast<float>(lens.height));
    glUniform2fv(program.location("depth_map"), 1, options.depth_map.data());
}

void Frame::bind_lights(const gl::ShaderProgram& program) const { environment->bind(program, sky_unit); }

void Frame::bind_material(const gl::ShaderProgram& program, const LoadedMaterial& material,
                          const Mesh* mesh) {
    bind_lights(program);
    const bool uses_mesh_texture = !material.texture && mesh != nullptr && mesh->texture;
    const std::shared_ptr<const Image>& image = uses_mesh_texture ? mesh->texture : material.texture;
    assets.texture(image ? image : builtin_texture("builtin:square")).bind(material_unit);
    glBindSampler(material_unit, assets.repeating().name());
    glUniform1i(program.location("material_image"), material_unit);
    glUniform1i(program.location("material_covers_all"), uses_mesh_texture ? 0 : 1);

    const Material& settings = material.settings;
    set_color(program, "material_tint", settings.color);
    set_color(program, "material_emission", settings.emission);
    for (const auto& [name, value] : {std::pair{"material_tiling", settings.tiling},
                                      {"material_shine", settings.shine},
                                      {"material_reflection", settings.reflection},
                                      {"material_refraction", settings.refraction.value_or(0)},
                                      {"material_roughness", settings.roughness}})
        glUniform1f(program.location(name), static_cast<float>(value));
}

} // namespace mote
