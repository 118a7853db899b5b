#pragma once

#include "runtime/bounds.hpp"

#include <glm/mat4x4.hpp>
#include <glm/vec3.hpp>

namespace mote {

inline glm::dvec3 to_glm(const std::array<double, 3>& v) { return {v[0], v[1], v[2]}; }

struct SceneCamera {
    glm::dvec3 position{0, 0, 5}, target{0};
    double fov = 45;              // Degrees, vertical.
    std::optional<double> height; // Metres seen, for an orthographic camera.

    glm::dvec3 forward() const;
    glm::mat4 view() const;
    glm::mat4 projection(double aspect) const;
    // Metres from the bottom of the picture to its top, at the target.
    double height_at_target() const;
};

// From the front and a little above, as close as shows all of the box.
SceneCamera frame(const BoundingBox& bounds, double aspect);

// The scene's own camera, or else one that frames the effect up to `time`. `probe` is called only for that,
// to give a player that may be moved about in time.
SceneCamera camera_for(const Program& program, double aspect, double time,
                       const std::function<Player()>& probe);

} // namespace mote
