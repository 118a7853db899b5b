#include "api/conventions.hpp"

#include <glm/gtc/type_ptr.hpp>

#include <cmath>

namespace mote {

bool are_finite(std::span<const float> numbers) {
    return std::ranges::all_of(numbers, [](float number) { return std::isfinite(number); });
}

Conventions::Conventions(const mote_conventions& conventions)
    : units_(conventions.units_per_metre == 0 ? 1 : conventions.units_per_metre),
      is_left_handed_(conventions.is_left_handed != 0) {
    if (conventions.up > MOTE_UP_NEGATIVE_Z)
        throw std::invalid_argument("the up axis must be a mote_up");
    if (!(units_ >= 1e-6 && units_ <= 1e6))
        throw std::invalid_argument("the units per metre must be from 1e-6 to 1e6");
    axes_[1] = std::array<glm::dvec3, 4>{{{0, 1, 0}, {0, 0, 1}, {0, -1, 0}, {0, 0, -1}}}.at(conventions.up);
    axes_[2] = glm::cross(axes_[0], axes_[1]) * (is_left_handed_ ? -1.0 : 1.0);
}

std::pair<size_t, double> Conventions::source_of(size_t host_axis) const {
    const auto row = static_cast<int>(host_axis);
    const int axis = axes_[0][row] != 0 ? 0 : axes_[1][row] != 0 ? 1 : 2;
    return {axis, axes_[axis][row]};
}

InstanceTransform Conventions::to_instance_transform(const Transform& transform) const {
    const auto& [x, y, z, w] = transform.rotation;
    const double norm = double{x} * x + double{y} * y + double{z} * z + double{w} * w;
    if (!are_finite(transform.position) || !std::isfinite(norm) || norm == 0 ||
        !(std::abs(transform.scale) <= 1e6F))
        throw std::invalid_argument("a transform needs a finite position, a quaternion that is not zero, and "
                                    "a scale from -1e6 to 1e6");
    const double k = 2 / norm;
    const glm::dmat3 rotation(1 - k * (y * y + z * z), k * (x * y + z * w), k * (x * z - y * w),
                              k * (x * y - z * w), 1 - k * (x * x + z * z), k * (y * z + x * w),
                              k * (x * z + y * w), k * (y * z - x * w), 1 - k * (x * x + y * y));
    const glm::dmat3 in_host = rotation * axes_ * (transform.scale < 0 ? -1.0 : 1.0);
    return {
        from_host(transform.position),
        {direction_from_host(in_host[0]), direction_from_host(in_host[1]), direction_from_host(in_host[2])},
        std::abs(transform.scale)};
}

View Conventions::to_view(const Camera& camera, std::optional<float> near_depth) const {
    return View::of_host(glm::make_mat4(camera.view.data()), glm::make_mat4(camera.projection.data()),
                         near_depth, glm::dmat4(axes_ * units_));
}

// Light falls with the square of the distance, so its colour scales with the square of the unit.
ParticleLight Conventions::light_from_host(const mote_light& light) const {
    const glm::vec3 position = to_glm(from_host(light.position)),
                    color = glm::make_vec3(light.color) / static_cast<float>(units_ * units_);
    // A radius of 0 would mark a directional light.
    return {{position.x, position.y, position.z},
            static_cast<float>(std::max(light.radius / units_, 1e-9)),
            {color.r, color.g, color.b},
            static_cast<float>(light.range / units_)};
}

mote_light Conventions::light_to_host(const ParticleLight& light) const {
    const auto units = static_cast<float>(units_);
    mote_light result{.radius = light.radius * units, .range = light.range * units};
    to_host(light.position, result.position);
    std::ranges::transform(light.color, result.color, [&](float channel) { return channel * units * units; });
    return result;
}

} // namespace mote
