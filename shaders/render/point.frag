#version 330 core
// A dot's coverage of all pixels sums to its area, at any size and position.
#include "draw"
#include "render/output.glsl"
#include "render/pixel.glsl"

in vec2 offset;
flat in float radius;
flat in vec4 tint;
#if HAS_PIXEL_STAGE
in vec3 position;

vec4 sample0(vec2 at) { return vec4(1.0); }
#endif

const float pi = 3.14159265;

// An edge that falls off over one pixel adds pi / 12 to the area.
float disc(float r) { return clamp(sqrt(r * r - 1.0 / 12.0) + 0.5 - length(offset), 0.0, 1.0); }

void main() {
    // Bilinear weights sum to exactly 1. They are used up to an area of 1, and the disc from a radius of 1.
    vec2 weights = max(1.0 - abs(offset), 0.0);
    float area = pi * radius * radius;
    float coverage = mix(weights.x * weights.y * min(area, 1.0), disc(max(radius, 1.0)),
                        clamp((area - 1.0) / (pi - 1.0), 0.0, 1.0));
#if HAS_PIXEL_STAGE
    vec2 uv = clamp(0.5 + vec2(0.5, -0.5) * offset / radius, 0.0, 1.0);
    vec4 texel, color;
    split_color(pixel_color(uv, tint, position, vec3(0.0, 0.0, 1.0) * mat3(view), 0.0), texel, color);
#if PIXEL_DISTORTS
    background_offset *= coverage;
#endif
    write_color(texel * coverage, color, 1.0);
#else
    write_color(vec4(coverage), tint, 1.0);
#endif
}
