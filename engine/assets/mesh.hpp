#pragma once

#include "assets/image.hpp"

#include <array>
#include <memory>

namespace mote {

// Triangles, anticlockwise from outside, in the units of their file. A loaded mesh has at least one with an
// area, every number is finite, and the four lists of vertices are equally long.
struct Mesh {
    std::vector<std::array<float, 3>> positions;
    std::vector<std::array<float, 3>> normals; // Of length 1.
    std::vector<std::array<float, 2>> uvs;     // (0, 0) is the top left of a texture.
    std::vector<std::array<float, 4>> colors;  // Linear RGB, then 1 where `texture` applies and 0 elsewhere.
    std::vector<uint32_t> indices;             // Three for each triangle.
    std::shared_ptr<const Image> texture;      // Its own, or null.
    std::array<float, 3> low{}, high{};        // A box around it.
};

// The last step of making one: checks what is promised above, finds the box, and gives each vertex whose
// normal is zero the mean of its triangles' normals. Throws AssetError.
void finish_mesh(Mesh& mesh);

// Throws AssetError if a mesh with this many vertices and indices would be over the limit.
void check_mesh_size(size_t vertices, size_t indices);

} // namespace mote
