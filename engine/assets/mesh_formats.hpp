#pragma once

#include "assets/mesh.hpp"

#include <functional>

// The model file formats, and what their loaders share. Every function here throws AssetError.
namespace mote {

// Reads a file that a model refers to. The path is relative to the model.
using ReadDependency = std::function<std::string(const std::string& path)>;

// Decodes a Wavefront OBJ file with its MTL files and textures.
Mesh decode_obj(std::string_view bytes, const ReadDependency& read_dependency);
// Decodes a glTF 2.0 file, either JSON or GLB, and merges its default scene into one mesh.
Mesh decode_gltf(std::string_view bytes, const ReadDependency& read_dependency);

// Throws if a model would occupy more than the limit once it is unpacked.
void check_unpacked_size(uint64_t bytes);
// Throws if a mesh with this many vertices and indices would be over that limit.
void check_mesh_size(uint64_t vertices, uint64_t indices);

// A base colour texture as one material uses it.
struct TextureBinding {
    size_t image = 0; // The loader's own number for the image.
    bool ignores_alpha = false;
    TextureSampler sampler = {};
    auto operator<=>(const TextureBinding&) const = default; // NOLINT(modernize-use-nullptr)
};

struct TexturedRange {
    size_t first_index, index_count;
    TextureBinding texture;
};

// Gives access to a model's image files by their numbers.
struct ModelImages {
    std::function<std::string(size_t image)> name, read;
};

// Reorders the triangles of a finished mesh into one part for each distinct binding, and decodes each image
// once. Triangles outside `ranges` join the first part, so a mesh with one texture keeps its order.
void split_into_parts(Mesh& mesh, const std::vector<TexturedRange>& ranges, const ModelImages& images);

} // namespace mote
