#pragma once

#include "assets/mesh.hpp"

namespace mote {

// Builds the bounding volume hierarchy of a scaled mesh, as the numbers that shaders/sweep_mesh.glsl reads:
//
//     1 number        The node count.
//     8 for a node    Its box's low and high corners, a link and a triangle count. Nodes are in depth-first
//                     order. An inner node has no triangles and links to the node after its subtree. A leaf
//                     links to its first triangle.
//     12 a triangle   Its three corners and its unit normal.
//
// Triangles without an area are left out.
std::vector<float> build_bvh(const Mesh& mesh, const std::array<double, 3>& scale);

} // namespace mote
