#version 330 core
#include "render/camera.glsl"
#include "render/sky.glsl"

uniform vec2 slope; // Of the rays at the picture's right and top edges.

in vec2 uv;
out vec4 light;

void main() {
    vec3 ray = normalize(vec3((2.0 * uv - 1.0) * slope, -1.0) * mat3(view));
    light = vec4(clamp(sky_light(ray, spread_of(ray)), 0.0, 60000.0), 1.0);
}
