#include "render/gpu_assets.hpp"

#include <glm/gtc/packing.hpp>

#include <unordered_map>

namespace mote {
namespace {

// Where the grid does not divide the image, each cell starts at the nearest texel.
const uint16_t* first_texel(const Image& image, int cell, int columns, int rows) {
    const auto left = static_cast<size_t>((cell % columns * image.width + columns / 2) / columns);
    const auto top = static_cast<size_t>((cell / columns * image.height + rows / 2) / rows);
    return &image.texels()[4 * (top * static_cast<size_t>(image.width) + left)];
}

// Tests a grid of 32 x 32 texels in each cell, from edge to edge.
bool has_transparent_border(const Image& image, int columns, int rows) {
    constexpr int samples = 32;
    const int width = image.width / columns, height = image.height / rows;
    for (int cell = 0; cell < columns * rows; ++cell) {
        const uint16_t* const first = first_texel(image, cell, columns, rows);
        double all = 0, outer_eighth = 0;
        for (int i = 0; i < samples * samples; ++i) {
            const int x = i % samples, y = i / samples,
                      inward = std::min({x, y, samples - 1 - x, samples - 1 - y});
            const uint16_t* const texel =
                first + ptrdiff_t{4} * (y * (height - 1) / (samples - 1) * image.width +
                                        x * (width - 1) / (samples - 1));
            // Non-negative half floats compare like their bits.
            const double strength = glm::unpackHalf1x16(*std::max_element(texel, texel + 4));
            if (inward == 0 && strength > 0.001)
                return false;
            all += strength;
            outer_eighth += inward < samples / 8 ? strength : 0;
        }
        if (outer_eighth > 0.02 * all)
            return false;
    }
    return true;
}

gl::Texture upload_cells(gl::Device& device, const Image& image, int columns, int rows) {
    gl::Texture layers(device, {gl::Format::rgba16f, image.width / columns, image.height / rows,
                                gl::TextureDescription::Kind::array, columns * rows});
    for (int cell = 0; cell < columns * rows; ++cell)
        layers.write(cell, first_texel(image, cell, columns, rows), image.width);
    layers.generate_mipmaps();
    return layers;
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

gl::Texture upload_image(gl::Device& device, const Image& image) {
    gl::Texture texture(device, {gl::Format::rgba16f, image.width, image.height});
    texture.write(0, image.texels().data());
    texture.generate_mipmaps();
    return texture;
}

const GpuAssets::Cells& GpuAssets::cells(const DrawTexture& texture) {
    auto& grids = cells_[texture.image];
    const int columns = texture.cells[0], rows = texture.cells[1];
    if (!grids.contains(texture.cells))
        grids.emplace(texture.cells, Cells{upload_cells(device_, *texture.image, columns, rows),
                                           has_transparent_border(*texture.image, columns, rows)});
    return grids.at(texture.cells);
}

const gl::Texture& GpuAssets::texture(const std::shared_ptr<const Image>& image) {
    if (!textures_.contains(image))
        textures_.emplace(image, upload_image(device_, *image));
    return textures_.at(image);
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
    std::erase_if(cells_, is_expired);
    std::erase_if(textures_, is_expired);
    std::erase_if(meshes_, is_expired);
}

} // namespace mote
