#version 330 core
// Triangles that are lit on both sides.
#include "defines"
#include "render/blending.glsl"
#include "render/shading.glsl"

in vec3 position;
centroid in vec3 normal;
centroid in vec4 vertex_color, tint;
in vec2 uv;

void main() {
    vec4 texel = material_texel(uv, vertex_color);
    vec3 shaded = shade(position, normalize(gl_FrontFacing ? normal : -normal), texel.rgb * tint.rgb);
    write_light(vec4(shaded, 1.0) * texel.a, vec4(vec3(1.0), tint.a), 1.0);
}
