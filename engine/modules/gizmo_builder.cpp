#include "modules/gizmo_builder.hpp"

#include <cmath>

namespace mote {

using ir::Float, ir::Rotation, ir::Vec3;

void GizmoBuilder::line(Vec3 from, Vec3 to) { endpoints.insert(endpoints.end(), {frame(from), frame(to)}); }

void GizmoBuilder::arrow(Vec3 from, Vec3 to) {
    line(from, to);
    const Rotation along = Rotation::from_y_to(normalize_or(to - from, {0, 1, 0}));
    for (const Vec3 barb :
         {Vec3{0.06, -0.15, 0}, Vec3{-0.06, -0.15, 0}, Vec3{0, -0.15, 0.06}, Vec3{0, -0.15, -0.06}})
        line(to, to + along(barb) * length(to - from));
}

void GizmoBuilder::circle(Vec3 centre, Vec3 unit_axis, Float radius) {
    constexpr int sides = 32;
    const Rotation plane = Rotation::from_y_to(unit_axis);
    const auto corner = [&](int i) {
        return centre +
               plane({std::cos(2 * ir::pi * i / sides), 0, std::sin(2 * ir::pi * i / sides)}) * radius;
    };
    for (int i = 0; i < sides; ++i)
        line(corner(i), corner(i + 1));
}

void GizmoBuilder::sphere(Vec3 centre, Float radius) {
    const Rotation axes;
    for (const Vec3 axis : {axes.x, axes.y, axes.z})
        circle(centre, axis, radius);
}

void GizmoBuilder::box(Vec3 size) {
    const auto corner = [&](unsigned bits) {
        return Vec3{(bits & 1U) - 0.5, (bits >> 1U & 1U) - 0.5, (bits >> 2U) - 0.5} * size;
    };
    for (unsigned from = 0; from < 8; ++from)
        for (const unsigned along : {1U, 2U, 4U})
            if ((from & along) == 0)
                line(corner(from), corner(from | along));
}

void GizmoBuilder::cross(Vec3 centre) {
    for (const Vec3 arm : {Vec3{0.08, 0, 0}, Vec3{0, 0.08, 0}, Vec3{0, 0, 0.08}})
        line(centre - arm, centre + arm);
}

} // namespace mote
