#version 330 core
#include "render/material.glsl"
#include "scene/object.glsl"

in vec3 position;
in vec3 normal;
centroid in vec4 color;
in vec2 uv;
out vec4 frag_color;

void main() {
    vec4 texel = material_texel(uv, color);
    frag_color = vec4(shade(position, normalize(gl_FrontFacing ? normal : -normal), texel.rgb, is_sphere), 1.0);
    if (texel.a < 0.5)
        discard;
}
