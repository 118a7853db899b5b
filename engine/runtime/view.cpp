#include "runtime/view.hpp"

#include <glm/gtc/matrix_access.hpp>
#include <glm/matrix.hpp>

#include <cmath>

namespace mote {
namespace {

// Normalises a direction, and zeroes the components that only rounding has made. A flat effect that faces the
// camera then keeps exactly equal depths, and so its spawn order.
glm::dvec3 to_axis(glm::dvec3 direction) {
    direction = glm::normalize(direction);
    for (int i = 0; i < 3; ++i)
        direction[i] = std::abs(direction[i]) < 1e-6 ? 0 : direction[i];
    return glm::normalize(direction);
}

// Returns the camera's right, up and back directions. `x` and `y` are the gradients of clip x and y.
glm::dmat3 camera_axes(const glm::dvec3& x, const glm::dvec3& y, const glm::dvec3& forward) {
    const glm::dvec3 up = to_axis(y - forward * glm::dot(y, forward)), right = glm::cross(forward, up);
    if (glm::dot(right, x) > 0)
        return {right, up, -forward};
    // The picture is mirrored. If the world's +Y points down the screen, the picture counts as upside down,
    // and sprites are too. Otherwise the world is left-handed, and sprites are upright.
    return {-right, up.y < -1e-3 ? -up : up, -forward};
}

// Recognises a rigid, right-handed view with an axis-aligned orthographic projection whose depth is reversed.
// The product alone cannot tell that from a left-handed camera that looks the other way.
bool has_reversed_depth(const glm::mat4& view, const glm::mat4& projection) {
    const glm::mat3 rotation(view), squared = glm::transpose(rotation) * rotation;
    for (int column = 0; column < 3; ++column)
        for (int row = 0; row < 3; ++row)
            if (std::abs(squared[column][row] - (row == column ? 1.F : 0.F)) > 1e-4F ||
                (row != column && projection[column][row] != 0))
                return false;
    return glm::determinant(rotation) > 0 && projection[2][2] > 0 && projection[3][2] > 0;
}

bool is_finite(const glm::mat4& matrix) {
    float sum = 0;
    for (int column = 0; column < 4; ++column)
        sum += glm::dot(matrix[column], glm::vec4(1));
    return std::isfinite(sum);
}

} // namespace

View::View(const glm::mat4& view_matrix, const glm::mat4& projection_matrix)
    : view(view_matrix), projection(projection_matrix),
      eye(glm::inverse(glm::dmat4(view))[projection[2][3] == 0 ? 2 : 3]) {
    eye.w = projection[2][3] == 0 ? 0 : 1;
}

View View::of_host(const glm::mat4& view, const glm::mat4& projection, std::optional<float> near_depth,
                   const glm::dmat4& to_host) {
    glm::dmat4 product = glm::dmat4(projection) * glm::dmat4(view) * to_host;
    const glm::dvec3 x = glm::row(product, 0), y = glm::row(product, 1), z = glm::row(product, 2),
                     w = glm::row(product, 3);
    // A camera that is a million times further away than its picture is wide counts as orthographic.
    const bool is_perspective = glm::length(w) > 1e-6 * std::max(glm::length(x), glm::length(y));
    const double near_z = near_depth.value_or(has_reversed_depth(view, projection) ? 1 : -1);

    // The camera is where clip x and y are 0, on the plane where w is 0 or else on the near_z plane.
    glm::dvec4 plane = glm::row(product, 3);
    if (!is_perspective && z != glm::dvec3(0))
        plane = (glm::row(product, 2) - near_z * plane) * (near_z > 0 ? -1.0 : 1.0);
    else if (!is_perspective) // The projection discards depth, as some 2D cameras do.
        plane = {glm::cross(x, y) * (glm::cross(x, y).z > 0 ? -1.0 : 1.0), 0};
    const glm::dvec3 position = glm::inverse(glm::transpose(glm::dmat3(x, y, plane))) *
                                -glm::dvec3(product[3][0], product[3][1], plane.w);

    const glm::dmat3 rotation = glm::transpose(camera_axes(x, y, to_axis(plane)));
    glm::mat4 rigid(rotation);
    rigid[3] = {-(rotation * position), 1};
    product /= is_perspective ? glm::length(w) : std::abs(product[3][3]);
    glm::mat4 rest(product * glm::inverse(glm::dmat4(rigid)));
    if (!is_perspective)
        rest = glm::row(rest, 3, glm::vec4(0, 0, 0, rest[3][3]));
    return is_finite(rigid) && is_finite(rest) ? View(rigid, rest)
                                               : View(view * glm::mat4(to_host), projection);
}

bool View::is_mirrored() const {
    return glm::determinant(glm::mat3(view)) * glm::determinant(glm::mat2(projection)) < 0;
}

} // namespace mote
