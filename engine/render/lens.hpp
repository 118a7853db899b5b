#pragma once

#include "runtime/draw_list.hpp"

#include <glm/mat4x4.hpp>

namespace mote {

// How the world falls on a viewport: a right-handed view that looks along -Z, and an OpenGL projection.
struct Lens {
    Lens(const glm::mat4& view_matrix, const glm::mat4& projection_matrix, int pixels_wide, int pixels_high);

    Frustum frustum() const;
    bool is_mirrored() const; // What runs anticlockwise in the world then runs clockwise in the picture.

    glm::mat4 view, projection;
    glm::vec4 eye; // As in camera.glsl.
    int width, height;
};

} // namespace mote
