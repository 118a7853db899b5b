#include "viewer/camera_controls.hpp"

#include <glm/geometric.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace mote::viewer {

void orbit(SceneCamera& camera, double drag_x, double drag_y) {
    constexpr double half_turn = std::numbers::pi, max_pitch = half_turn / 2 - 0.01;
    const glm::dvec3 offset = camera.position - camera.target;
    const double yaw = std::atan2(offset.x, offset.z) - drag_x * half_turn;
    const double pitch = std::clamp(std::atan2(offset.y, std::hypot(offset.x, offset.z)) + drag_y * half_turn,
                                    -max_pitch, max_pitch);
    camera.position =
        camera.target + glm::length(offset) * glm::dvec3(std::cos(pitch) * std::sin(yaw), std::sin(pitch),
                                                         std::cos(pitch) * std::cos(yaw));
}

glm::dvec3 drag_to_world(const SceneCamera& camera, double drag_x, double drag_y) {
    return glm::dvec3(glm::dvec4(drag_x, -drag_y, 0, 0) * glm::dmat4(camera.view())) *
           camera.height_at_target();
}

void pan(SceneCamera& camera, double drag_x, double drag_y) {
    const glm::dvec3 shift = -drag_to_world(camera, drag_x, drag_y);
    camera.position += shift;
    camera.target += shift;
}

void zoom(SceneCamera& camera, double notches) {
    const double visible_height = camera.height_at_target();
    const double scale = std::clamp(visible_height * std::pow(0.88, notches), 1e-4, 1e7) / visible_height;
    if (camera.height)
        *camera.height *= scale;
    else
        camera.position = camera.target + (camera.position - camera.target) * scale;
}

} // namespace mote::viewer
