#pragma once

#include "render/camera.hpp"

// Drags are in heights of the window, with Y down.
namespace mote::viewer {

void orbit(Camera& camera, double drag_x, double drag_y);
void pan(Camera& camera, double drag_x, double drag_y);
void zoom(Camera& camera, double notches);

} // namespace mote::viewer
