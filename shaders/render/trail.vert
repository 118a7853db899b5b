#version 330 core
// A strip with two vertices for each point, rotated about the path to face the camera.
#include "draw"
#include "render/particle.glsl"

// In metres: the offset from the centre line, the drawn half-width, the true half-width, and a pixel. They are
// divided only in the fragment shader, since their ratios are not linear where the ribbon tapers.
out vec4 across;
out float u;
out vec4 tint;

vec3 position_of(int point) { return particle_position(clamp(point, 0, point_count - 1)); }

void main() {
    bool exists = begin_particle();
    int point = strip_vertex >> 1;
    float width = particle_size(point).x;
    vec3 view_position = to_view_space(position_of(point));
    float pixel = metres_per_pixel(view_position);

    // Where points coincide, the outer ones have no direction. Their vertices collapse onto the path and add no area.
    vec3 side = cross(mat3(view) * (position_of(point + 1) - position_of(point - 1)), ray_to(view_position));
    side = length(side) > 0.01 * pixel ? normalize(side) : vec3(0.0);

    // A thinner ribbon is drawn one pixel wide, and fainter to match.
    float half_width = 0.5 * max(width, pixel);
    float offset = (half_width + pixel_margin * pixel) * float(2 * (strip_vertex & 1) - 1);
    across = vec4(offset, half_width, 0.5 * width, pixel);
    u = particle_uv(point).x;
    tint = clamp_color(particle_color(point));
    gl_Position = exists ? projection * vec4(view_position + side * offset, 1.0) : clipped_vertex;
}
