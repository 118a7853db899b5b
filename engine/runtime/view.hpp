#pragma once

#include <glm/mat4x4.hpp>
#include <glm/vec3.hpp>

#include <array>
#include <optional>

namespace mote {

// Returns the first three components of a vector or a colour.
template <size_t N>
glm::dvec3 to_glm(const std::array<double, N>& v) {
    return {v[0], v[1], v[2]};
}

// A camera in the form that the renderers expect: a view matrix without scale that looks along -Z, and an
// OpenGL projection.
struct View {
    View(const glm::mat4& view_matrix, const glm::mat4& projection_matrix);
    // Factors the product of a host's matrices again, so that equal products give equal views. `near_depth`
    // is the normalised device z of the near plane: -1, 0, or 1 if depth is reversed. Without it, the
    // matrices must tell. `to_host` converts Mote's coordinates to those that the matrices expect.
    static View of_host(const glm::mat4& view, const glm::mat4& projection, std::optional<float> near_depth,
                        const glm::dmat4& to_host = glm::dmat4(1));

    // Returns whether a front face appears clockwise.
    bool is_mirrored() const;

    glm::mat4 view, projection;
    glm::vec4 eye; // The camera's position and 1. If it is orthographic, the direction toward it and 0.
};

} // namespace mote
