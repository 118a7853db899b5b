#version 330 core
// Each particle draws a band through its own points.
#include "draw"
#define POINT point
#include "render/strip.glsl"

void main() {
    bool exists = begin_particle();
    int control = joint_control();
    vec3 controls[5];
    for (int i = 0; i < 5; ++i)
        controls[i] = particle_position(clamp(control + i - 2, 0, point_count - 1));
    StripPoint point = read_point(control);
    if (pieces > 1)
        point = mix_points(point, read_point(min(control + 1, point_count - 1)), float(joint_offset()) / float(pieces));
    write_strip_vertex(exists, controls, point);
}
