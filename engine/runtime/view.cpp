#include "runtime/view.hpp"

#include <glm/matrix.hpp>

namespace mote {

View::View(const glm::mat4& view_matrix, const glm::mat4& projection_matrix)
    : view(view_matrix), projection(projection_matrix),
      eye(glm::inverse(glm::dmat4(view))[projection[2][3] == 0 ? 2 : 3]) {
    eye.w = projection[2][3] == 0 ? 0 : 1;
}

bool View::is_mirrored() const {
    return glm::determinant(glm::mat3(view)) * glm::determinant(glm::mat2(projection)) < 0;
}

} // namespace mote
