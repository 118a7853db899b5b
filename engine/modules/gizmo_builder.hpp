#pragma once

#include "ir/math.hpp"

#include <vector>

namespace mote {

// The lines by which an editor shows a shape, a force or a collider.
class GizmoBuilder {
public:
    ir::Pose frame;             // Of the lines that are added next.
    std::vector<ir::Vec3> ends; // Two for each line, in the world.

    void line(ir::Vec3 from, ir::Vec3 to);
    void arrow(ir::Vec3 from, ir::Vec3 to);
    void pointer(ir::Vec3 from, ir::Vec3 direction) { arrow(from, from + normalize(direction) * 0.75); }
    void circle(ir::Vec3 centre, ir::Vec3 unit_axis, ir::Float radius);
    void sphere(ir::Vec3 centre, ir::Float radius);
    void box(ir::Vec3 size); // Around the origin.
    void cross(ir::Vec3 centre);
};

} // namespace mote
