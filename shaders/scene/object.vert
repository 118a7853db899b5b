#version 330 core
#include "render/camera.glsl"
#include "scene/object.glsl"

layout(location = 0) in vec3 mesh_position;
layout(location = 1) in vec3 mesh_normal;
layout(location = 2) in vec2 mesh_uv;
layout(location = 3) in vec4 mesh_color;

out vec3 position;
out vec3 normal;
centroid out vec4 color;
out vec2 uv;

void main() {
    position = (model * vec4(mesh_position, 1.0)).xyz;
    normal = normalize(normal_matrix * mesh_normal);
    uv = is_plane ? mesh_position.xz * length(model[0].xyz) + 0.5 : mesh_uv;
    color = mesh_color;
    gl_Position = projection * (view * vec4(position, 1.0));
}
