#version 330 core
// A quad through the centre, square to the line of sight and just large enough for the outline.
#include "render/particle.glsl"

// The record has position_and_size, color and turn.

out vec3 offset; // From the centre. Both are as seen from the camera.
flat out vec4 centre_and_radius, tint;
flat out vec2 pixel_and_turns;

void main() {
    bool is_there = begin_particle();
    vec3 centre = seen_from_camera(position_and_size.xyz), ray = ray_to(centre);
    float radius = 0.5 * position_and_size.w, pixel = metres_per_pixel(centre);
    // The squared cosine of the angle between the centre and the outline; not positive from inside.
    float cosine_squared = 1.0 - eye.w * radius * radius / max(dot(centre, centre), 1e-24);
    vec3 right = unit_or(cross(ray, vec3(0.0, 1.0, 0.0)), vec3(1.0, 0.0, 0.0));
    offset = mat2x3(right, cross(right, ray)) * quad_corner() *
             (radius * inversesqrt(max(cosine_squared, 1e-6)) + pixel_margin * pixel);
    gl_Position = is_there && radius > 0.0 && cosine_squared > 0.0 ? projection * vec4(centre + offset, 1.0) : nowhere;

    centre_and_radius = vec4(centre, radius);
    tint = clamped(color);
    pixel_and_turns = vec2(pixel, turn.x);
}
