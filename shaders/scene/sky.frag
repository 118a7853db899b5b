#version 330 core
#include "render/lighting.glsl"

layout(std140, binding = 0) uniform Pass { vec2 slope; }; // Of the rays at the right and top edges.

in vec2 uv;
out vec4 frag_color;

void main() {
    vec3 ray = normalize(vec3((2.0 * uv - 1.0) * slope, -1.0) * mat3(view));
    frag_color = vec4(clamp(sample_sky(ray, pixel_angle(ray)), 0.0, 60000.0), 1.0);
}
