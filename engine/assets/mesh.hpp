#pragma once

#include "assets/image.hpp"

#include <array>
#include <compare>
#include <memory>

namespace mote {

// How a texture is sampled. The default repeats, with trilinear filtering.
struct TextureSampler {
    enum class Wrap { clamp, repeat, mirror };
    enum class Filter { trilinear, linear, nearest }; // Only trilinear filtering uses mipmaps.

    Wrap wrap_u = Wrap::repeat, wrap_v = Wrap::repeat;
    Filter filter = Filter::trilinear;
    auto operator<=>(const TextureSampler&) const = default; // NOLINT(modernize-use-nullptr)
};

// The values that one texture coordinate takes on a surface.
struct UvRange {
    double low = 0, high = 1;
    bool is_periodic = false; // Whether 1 meets 0 at a smooth seam, as it does around a cylinder.
};
using UvRanges = std::array<UvRange, 2>;

// Returns the sampler for a texture that has none of its own, and whose coordinates are multiplied by
// `tiling`. An axis that is not tiled clamps, so that filtering does not bring in the texture's opposite
// edge.
TextureSampler default_sampler(const UvRanges& ranges, double tiling = 1);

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
    std::vector<MeshPart> parts;        // At least one. Together they cover `indices`, in order.
    std::array<float, 3> low{}, high{}; // The corners of the axis-aligned bounding box.
    UvRanges uv_ranges;
};

// Validates a mesh, computes its bounding box and UV ranges, and gives it one untextured part. A zero normal
// is replaced by the area-weighted average of the adjacent triangles' normals. Throws AssetError.
void finish_mesh(Mesh& mesh);

} // namespace mote
