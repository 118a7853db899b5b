#version 330 core
// Triangles that are lit on both sides.
#include "defines"
#include "render/blending.glsl"
#include "render/shading.glsl"

in vec3 position, normal;
in vec4 vertex_color, tint;
in vec2 uv;

void main() {
    // With several samples, a pixel's centre may lie outside the triangle, where colours run out of range.
    vec4 texel = material_texel(uv, max(vertex_color, 0.0));
    vec3 shaded = shade(position, normalize(gl_FrontFacing ? normal : -normal), texel.rgb * max(tint.rgb, 0.0));
    write_light(vec4(shaded, 1.0) * texel.a, vec4(vec3(1.0), clamp(tint.a, 0.0, 1.0)), 1.0);
}
