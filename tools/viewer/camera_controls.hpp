#pragma once

#include "render/camera.hpp"

// Drags are in heights of the window, with Y down.
namespace mote::viewer {

// The way that a drag makes in the world, at the camera's target.
glm::dvec3 drag_to_world(const SceneCamera& camera, double drag_x, double drag_y);

void orbit(SceneCamera& camera, double drag_x, double drag_y);
void pan(SceneCamera& camera, double drag_x, double drag_y);
void zoom(SceneCamera& camera, double notches);

} // namespace mote::viewer
