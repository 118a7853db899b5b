#version 330 core
// A quad through the sphere's centre, perpendicular to the view ray and just large enough for the outline.
#include "draw"
#include "render/particle.glsl"

out vec3 offset; // From the centre. Both are in view space.
flat out vec4 centre_and_radius, tint;
flat out vec2 pixel_and_rotation;

void main() {
    bool exists = begin_particle();
    vec3 centre = to_view_space(particle_position()), ray = ray_to(centre);
    float radius = 0.5 * particle_size().x, pixel = metres_per_pixel(centre);
    // The squared cosine of the angle between the centre and the outline. It is not positive from inside.
    float cosine_squared = 1.0 - eye.w * radius * radius / max(dot(centre, centre), 1e-24);
    vec3 right = normalize_or(cross(ray, vec3(0.0, 1.0, 0.0)), vec3(1.0, 0.0, 0.0));
    offset = mat2x3(right, cross(right, ray)) * quad_corner() *
             (radius * inversesqrt(max(cosine_squared, 1e-6)) + pixel_margin * pixel);
    gl_Position = exists && radius > 0.0 && cosine_squared > 0.0 ? projection * vec4(centre + offset, 1.0) : clipped_vertex;

    centre_and_radius = vec4(centre, radius);
    tint = clamp_color(particle_color());
    pixel_and_rotation = vec2(pixel, particle_rotation());
}
