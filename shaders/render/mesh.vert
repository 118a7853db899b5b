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
    vec2 scale = particle_size();
    // The axes are in units of the X scale, which keeps their cofactors within a float's range.
    float per_scale = 1.0 / max(scale.x, 1e-30);
#if HAS_FORWARD
    vec3 forward = particle_forward() * per_scale;
#else
    vec3 forward = cross(particle_right(), particle_up());
#endif
    mat3 axes = mat3(particle_right(), particle_up() * (scale.y * per_scale), forward);
    position = particle_position() + axes * (mesh_position * scale.x);
    normal = transformed_normal(axes, mesh_normal);
    vertex_color = mesh_color;
    tint = clamp_color(particle_color());
    uv = mesh_uv;
    position += vertex_offset(uv, tint, position, scale.y < 0.0 ? -normal : normal);
    gl_Position = exists && scale.x > 0.0 ? projection * vec4(to_view_space(position), 1.0) : clipped_vertex;
}
