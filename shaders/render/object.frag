#version 330 core
#include "render/shading.glsl"

uniform bool is_ball;

in vec3 position;
in vec3 normal;
centroid in vec4 color;
in vec2 uv;
out vec4 light;

void main() {
    vec4 texel = material_texel(uv, color);
    light = vec4(shade(position, normalize(gl_FrontFacing ? normal : -normal), texel.rgb, is_ball), 1.0);
    if (texel.a < 0.5)
        discard;
}
