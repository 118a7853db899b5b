#version 330 core
// A dot's coverage of all pixels sums to its area, at any size and position.
#include "draw"
#include "render/output.glsl"

in vec2 offset;
flat in float radius;
flat in vec4 tint;

const float pi = 3.14159265;

// An edge that falls off over one pixel adds pi / 12 to the area.
float disc(float r) { return clamp(sqrt(r * r - 1.0 / 12.0) + 0.5 - length(offset), 0.0, 1.0); }

void main() {
    // Bilinear weights sum to exactly 1. They are used up to an area of 1, and the disc from a radius of 1.
    vec2 weights = max(1.0 - abs(offset), 0.0);
    float area = pi * radius * radius;
    float coverage = mix(weights.x * weights.y * min(area, 1.0), disc(max(radius, 1.0)),
                        clamp((area - 1.0) / (pi - 1.0), 0.0, 1.0));
    write_color(vec4(coverage), tint, 1.0);
}
