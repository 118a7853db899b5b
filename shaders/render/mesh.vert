#version 330 core
// One instance of the mesh for each particle.
#include "draw"
#include "render/particle.glsl"

layout(location = 0) in vec3 mesh_position;
layout(location = 1) in vec3 mesh_normal;
layout(location = 2) in vec2 mesh_uv;
layout(location = 3) in vec4 mesh_color;

out vec3 position, normal;
out vec4 vertex_color, tint;
out vec2 uv;

void main() {
    bool exists = begin_particle();
    mat3 axes = mat3(particle_right(), particle_up(), cross(particle_right(), particle_up()));
    vec3 scale = particle_size().xyx;
    position = particle_position() + axes * (mesh_position * scale);
    // A normal takes the inverse scale, which is proportional to the product of the scales of the other two axes.
    normal = normalize_or(axes * (mesh_normal * scale.yxy), axes[1]);
    vertex_color = mesh_color;
    tint = clamp_color(particle_color());
    uv = mesh_uv;
    gl_Position = exists && scale.x > 0.0 ? projection * vec4(to_view_space(position), 1.0) : clipped_vertex;
}
