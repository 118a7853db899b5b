#version 330 core
// Triangles that are lit on both sides.
#include "draw"
#include "render/solid.glsl"

in vec3 position, normal;
in vec4 vertex_color, tint;
in vec2 uv;

void main() {
    // With multisampling, the pixel's centre may be outside the triangle, where colours are extrapolated.
    write_solid(uv, max(vertex_color, 0.0), clamp_color(tint), position, normalize(gl_FrontFacing ? normal : -normal), false, 1.0);
}
