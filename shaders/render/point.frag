#version 330 core
// Summed over the pixels, a dot's coverage is its area, however small it is and wherever it lies.
#include "defines"
#include "render/blending.glsl"

in vec2 offset;
flat in float radius;
flat in vec4 tint;

const float pi = 3.14159265;

// A rim that falls off over one pixel adds pi / 12 to the area.
float disc(float r) { return clamp(sqrt(r * r - 1.0 / 12.0) + 0.5 - length(offset), 0.0, 1.0); }

void main() {
    // Bilinear weights sum to exactly 1. They serve up to an area of one pixel, and the disc from a radius of one.
    vec2 weights = max(1.0 - abs(offset), 0.0);
    float area = pi * radius * radius;
    float covered = mix(weights.x * weights.y * min(area, 1.0), disc(max(radius, 1.0)),
                        clamp((area - 1.0) / (pi - 1.0), 0.0, 1.0));
    write_light(vec4(covered), tint, 1.0);
}
