#include "render/gpu_assets.hpp"

#include <unordered_map>

namespace mote {
namespace {

gl::Texture upload_layers(gl::Device& device, const TextureLayers& layers) {
    using Kind = gl::TextureDescription::Kind;
    const Kind kind = layers.kind == TextureLayers::Kind::array      ? Kind::array
                      : layers.kind == TextureLayers::Kind::cube_map ? Kind::cube_map
                                                                     : Kind::plain;
    gl::Texture texture(device, {gl::Format::rgba16f, layers.width(), layers.height(), kind, layers.count()});
    for (int layer = 0; layer < layers.count(); ++layer)
        texture.write(layer, layers.first_texel(layer), layers.image->width);
    texture.generate_mipmaps();
    return texture;
}

gl::Geometry upload_mesh(gl::Device& device, const Mesh& mesh) {
    return {device,
            mesh.indices,
            mesh.positions.size(),
            {{mesh.positions.at(0).data(), 3},
             {mesh.normals.at(0).data(), 3},
             {mesh.uvs.at(0).data(), 2},
             {mesh.colors.at(0).data(), 4}}};
}

// Copies a part's indices, and only the vertices that they use.
Mesh extract_part(const Mesh& mesh, const MeshPart& part) {
    Mesh copy;
    std::unordered_map<uint32_t, uint32_t> new_indices;
    for (const uint32_t index : std::span(mesh.indices).subspan(part.first_index, part.index_count)) {
        const auto [entry, is_new] =
            new_indices.try_emplace(index, static_cast<uint32_t>(new_indices.size()));
        copy.indices.push_back(entry->second);
        if (!is_new)
            continue;
        copy.positions.push_back(mesh.positions[index]);
        copy.normals.push_back(mesh.normals[index]);
        copy.uvs.push_back(mesh.uvs[index]);
        copy.colors.push_back(mesh.colors[index]);
    }
    return copy;
}

} // namespace

const gl::Texture& GpuAssets::texture(const TextureLayers& layers) {
    auto& textures = textures_[layers.image];
    if (!textures.contains(layers.key()))
        textures.emplace(layers.key(), upload_layers(device_, layers));
    return textures.at(layers.key());
}

const gl::Geometry& GpuAssets::mesh(const std::shared_ptr<const Mesh>& mesh, const MeshPart& part) {
    auto& parts = meshes_[mesh];
    const std::array range{part.first_index, part.index_count};
    if (!parts.contains(range))
        parts.emplace(range, part.index_count == mesh->indices.size()
                                 ? upload_mesh(device_, *mesh)
                                 : upload_mesh(device_, extract_part(*mesh, part)));
    return parts.at(range);
}

void GpuAssets::release_unused() {
    const auto is_expired = [](const auto& entry) { return entry.first.expired(); };
    std::erase_if(textures_, is_expired);
    std::erase_if(meshes_, is_expired);
}

} // namespace mote
