#version 330 core
#include "render/particle.glsl"

layout(location = 0) in vec3 mesh_position;
layout(location = 1) in vec3 mesh_normal;
layout(location = 2) in vec2 mesh_uv;
layout(location = 3) in vec4 mesh_color;
// The record has origin, color, x_axis and y_axis. An axis is of length 1, and then has the metres for each of
// the mesh's units. Z is as wide as X.

out vec3 position, normal;
out vec4 vertex_color, tint;
out vec2 uv;

void main() {
    bool is_there = begin_particle();
    mat3 axes = mat3(x_axis.xyz, y_axis.xyz, cross(x_axis.xyz, y_axis.xyz));
    vec3 scale = vec3(x_axis.w, y_axis.w, x_axis.w);
    position = origin.xyz + axes * (mesh_position * scale);
    // A normal is scaled by the inverse, which is in proportion to the product of the other two scales.
    normal = unit_or(axes * (mesh_normal * scale.yxy), axes[1]);
    vertex_color = mesh_color;
    tint = clamped(color);
    uv = mesh_uv;
    gl_Position = is_there && scale.x > 0.0 ? projection * vec4(seen_from_camera(position), 1.0) : nowhere;
}
