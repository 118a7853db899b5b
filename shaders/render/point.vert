#version 330 core
// A quad, since a GL point has a largest size and vanishes when its centre leaves the picture.
#include "render/particle.glsl"

// The record has position_and_size and color.

out vec2 offset; // From the centre, in pixels, as is the radius.
flat out float radius;
flat out vec4 tint;

void main() {
    bool is_there = begin_particle();
    vec3 centre = seen_from_camera(position_and_size.xyz);
    float pixel = metres_per_pixel(centre);
    radius = 0.5 * position_and_size.w / pixel;
    offset = quad_corner() * (max(radius, 1.0) + pixel_margin);
    gl_Position = is_there && radius > 0.0 ? projection * vec4(centre + vec3(offset * pixel, 0.0), 1.0) : nowhere;
    tint = clamped(color);
}
