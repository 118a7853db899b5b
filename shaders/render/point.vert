#version 330 core
// Each dot is a quad, because a GL point has a maximum size and vanishes when its centre leaves the viewport.
#include "draw"
#include "render/particle.glsl"

out vec2 offset; // From the centre. This and the radius are in pixels.
flat out float radius;
flat out vec4 tint;
#if HAS_PIXEL_STAGE
out vec3 position;
#endif

void main() {
    bool exists = begin_particle();
    vec3 centre = to_view_space(particle_position());
    float pixel = metres_per_pixel(centre);
    radius = 0.5 * particle_size().x / pixel;
    offset = quad_corner() * (max(radius, 1.0) + pixel_margin);
    gl_Position = exists && radius > 0.0 ? projection * vec4(centre + vec3(offset * pixel, 0.0), 1.0) : clipped_vertex;
    tint = clamp_color(particle_color());
#if HAS_PIXEL_STAGE
    position = to_world_space(centre + vec3(offset * pixel, 0.0));
#endif
}
