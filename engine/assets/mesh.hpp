#pragma once

#include "assets/image.hpp"

#include <array>
#include <compare>
#include <memory>

namespace mote {

// How a model's texture is sampled. The default repeats, with trilinear filtering.
struct TextureSampler {
    enum class Wrap { repeat, clamp, mirror };
    enum class Filter { linear, nearest };
    enum class Mipmaps { linear, nearest, none };

    Wrap wrap_u = Wrap::repeat, wrap_v = Wrap::repeat;
    Filter mag_filter = Filter::linear, min_filter = Filter::linear;
    Mipmaps mipmaps = Mipmaps::linear;
    auto operator<=>(const TextureSampler&) const = default;
};

// A submesh: a range of a mesh's indices that one draw call can render.
struct MeshPart {
    uint32_t first_index = 0, index_count = 0;
    std::shared_ptr<const Image> texture; // Null only if the whole mesh is untextured.
    TextureSampler sampler;
};

// An indexed triangle list in its file's units, wound anticlockwise as seen from outside. A finished mesh has
// at least one triangle with an area, only finite numbers, and vertex arrays of equal length.
struct Mesh {
    std::vector<std::array<float, 3>> positions;
    std::vector<std::array<float, 3>> normals; // Unit length.
    std::vector<std::array<float, 2>> uvs;     // (0, 0) is the top left of a texture.
    // RGB is the vertex colour times the material's base colour, in linear space. The fourth value is 1 where
    // the part's texture applies and 0 elsewhere, so untextured materials need no part of their own.
    std::vector<std::array<float, 4>> colors;
    std::vector<uint32_t> indices;
    std::vector<MeshPart> parts;          // At least one. Together they cover `indices`, in order.
    std::shared_ptr<const Image> texture; // The first part's texture.
    std::array<float, 3> low{}, high{};   // The corners of the axis-aligned bounding box.
};

// Validates a mesh, computes its bounding box, and gives it one untextured part. A zero normal is replaced by
// the area-weighted average of the adjacent triangles' normals. Throws AssetError.
void finish_mesh(Mesh& mesh);

} // namespace mote
