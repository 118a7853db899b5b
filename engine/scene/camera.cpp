#include "scene/camera.hpp"

#include "compiler/loading/loaded_scene.hpp"

#include <glm/ext/matrix_clip_space.hpp>
#include <glm/ext/matrix_transform.hpp>

namespace mote {

glm::dvec3 SceneCamera::forward() const { return glm::normalize(target - position); }

glm::mat4 SceneCamera::view() const {
    const glm::dvec3 direction = forward();
    const bool is_vertical = std::hypot(direction.x, direction.z) < 1e-9;
    return glm::lookAt(position, target, is_vertical ? glm::dvec3(0, 0, direction.y) : glm::dvec3(0, 1, 0));
}

glm::mat4 SceneCamera::projection(double aspect) const {
    const double distance = glm::distance(position, target);
    if (!height)
        return glm::infinitePerspective(glm::radians(fov), aspect, distance / 200);
    const double half = *height / 2;
    return glm::ortho(-half * aspect, half * aspect, -half, half, 0.0,
                      100 * std::max({distance, *height, 10.0}));
}

double SceneCamera::height_at_target() const {
    return height.value_or(2 * glm::distance(position, target) * std::tan(glm::radians(fov) / 2));
}

SceneCamera frame(const BoundingBox& bounds, double aspect) {
    constexpr double margin = 1.1;
    const glm::dvec3 low = to_glm(bounds.low), high = to_glm(bounds.high), half = (high - low) / 2.0;
    // An effect that lies flat on the ground is seen from higher up.
    const double elevation = glm::radians(half.y < 0.25 * half.z ? 35.0 : 12.0);
    const glm::dvec3 back(0, std::sin(elevation), std::cos(elevation)), up(0, back.z, -back.y);

    SceneCamera camera;
    const double slope = std::tan(glm::radians(camera.fov) / 2) / margin;
    double distance = 1e-3;
    for (const double y : {-half.y, half.y}) {
        for (const double z : {-half.z, half.z}) {
            const glm::dvec3 corner(half.x, y, z);
            const double extent = std::max(std::abs(glm::dot(corner, up)), corner.x / aspect);
            distance = std::max(distance, glm::dot(corner, back) + extent / slope);
        }
    }
    camera.target = low + half;
    camera.position = camera.target + back * std::max(distance, 1e-6 * glm::length(camera.target));
    return camera;
}

SceneCamera camera_for(const Program& program, double aspect, double time,
                       const std::function<Player()>& make_player) {
    if (const auto& settings = program.loaded_scene->scene.camera)
        return {to_glm(settings->position), to_glm(settings->target), settings->fov, settings->height};
    Player player = make_player();
    return frame(measure_bounds(player, time), aspect);
}

} // namespace mote
