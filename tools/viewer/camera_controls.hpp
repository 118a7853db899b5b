#pragma once

#include "scene/camera.hpp"

// Orbit camera controls. Mouse drags are measured in viewport heights, with Y down.
namespace mote::viewer {

// Converts a drag to a world-space displacement, at the depth of the camera's target.
glm::dvec3 drag_to_world(const SceneCamera& camera, double drag_x, double drag_y);

// Rotates the camera around its target. A drag of one viewport height turns it by 180 degrees.
void orbit(SceneCamera& camera, double drag_x, double drag_y);
// Moves the camera and its target so that the scene follows the pointer.
void pan(SceneCamera& camera, double drag_x, double drag_y);
// Zooms in by a number of mouse wheel notches, or out if the number is negative.
void zoom(SceneCamera& camera, double notches);

} // namespace mote::viewer
