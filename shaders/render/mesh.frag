#version 330 core
// Triangles that are lit on both sides.
#include "draw"
#include "render/output.glsl"
#include "render/material.glsl"

in vec3 position, normal;
in vec4 vertex_color, tint;
in vec2 uv;

void main() {
    // With multisampling, the pixel's centre may be outside the triangle, where colours are extrapolated.
    vec4 texel = material_texel(uv, max(vertex_color, 0.0));
    vec3 shaded = shade(position, normalize(gl_FrontFacing ? normal : -normal), texel.rgb * max(tint.rgb, 0.0), false);
    write_color(vec4(shaded, 1.0) * texel.a, vec4(vec3(1.0), clamp(tint.a, 0.0, 1.0)), 1.0);
}
