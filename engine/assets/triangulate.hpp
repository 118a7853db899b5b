#pragma once

#include <glm/vec3.hpp>

#include <array>
#include <cstdint>
#include <span>
#include <vector>

namespace mote {

// Splits a polygon of at least 3 corners into triangles with the same winding, given as indices into
// `corners`. The polygon may be concave or not quite planar, and may have collinear corners, repeated
// corners, and holes that are bridged to its outline. Whatever intersects itself becomes a triangle fan. The
// time is quadratic in the number of corners.
std::vector<std::array<uint32_t, 3>> triangulate(std::span<const glm::dvec3> corners);

} // namespace mote
