#include "render/lens.hpp"

#include <glm/matrix.hpp>

namespace mote {

Lens::Lens(const glm::mat4& view_matrix, const glm::mat4& projection_matrix, int pixels_wide, int pixels_high)
    : view(view_matrix), projection(projection_matrix),
      eye(glm::inverse(glm::dmat4(view))[projection[2][3] == 0 ? 2 : 3]), width(pixels_wide),
      height(pixels_high) {
    eye.w = projection[2][3] == 0 ? 0 : 1;
}

bool Lens::is_mirrored() const {
    return glm::determinant(glm::mat3(view)) * glm::determinant(glm::mat2(projection)) < 0;
}

Frustum Lens::frustum() const {
    constexpr double overreach = 3; // Pixels: a tiny billboard is drawn two wide, and has a margin.
    return {std::span<const float, 16>(&view[0][0], 16), std::span<const float, 16>(&projection[0][0], 16),
            2 * overreach / std::min(width, height)};
}

} // namespace mote
