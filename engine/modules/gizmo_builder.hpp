#pragma once

#include "ir/math.hpp"

#include <vector>

namespace mote {

// Builds the wireframe that an editor draws for a shape, a force or a collider.
class GizmoBuilder {
public:
    ir::Pose frame;                  // The local-to-world transform of the lines that are added next.
    std::vector<ir::Vec3> endpoints; // Two world-space endpoints for each line.

    void line(ir::Vec3 from, ir::Vec3 to);
    void arrow(ir::Vec3 from, ir::Vec3 to);
    // Adds an arrow of fixed length.
    void direction_arrow(ir::Vec3 from, ir::Vec3 direction) {
        arrow(from, from + normalize(direction) * 0.75);
    }
    void circle(ir::Vec3 centre, ir::Vec3 unit_axis, ir::Float radius);
    void sphere(ir::Vec3 centre, ir::Float radius);
    void box(ir::Vec3 size);     // Centred on the origin.
    void cross(ir::Vec3 centre); // Adds a small three-axis marker.
};

} // namespace mote
