#pragma once

#include "runtime/bounds.hpp"
#include "runtime/view.hpp"

namespace mote {

struct SceneCamera {
    glm::dvec3 position{0, 0, 5}, target{0};
    double fov = 45;              // Degrees, vertical.
    std::optional<double> height; // If set, the camera is orthographic and sees this many metres.

    glm::dvec3 forward() const;
    glm::mat4 view() const;
    glm::mat4 projection(double aspect) const;
    // Returns the metres from the bottom of the picture to its top, at the distance of the target.
    double height_at_target() const;
};

// Returns the closest camera that shows the whole box, from the front and slightly above.
SceneCamera frame(const BoundingBox& bounds, double aspect);

// Returns the scene's camera. If there is none, calls `make_player` and frames the effect up to `time`.
SceneCamera camera_for(const Program& program, double aspect, double time,
                       const std::function<Player()>& make_player);

} // namespace mote
