#version 330 core
// A strip around the ring, with an inner and an outer vertex at each joint.
#include "draw"
#include "render/particle.glsl"

// Holds u times the radius, v, and the radius. Dividing in the fragment shader keeps u straight across a segment
// whose two edges differ in length.
out vec3 weighted_uv;
flat out vec4 tint;
#if HAS_PIXEL_STAGE
out vec3 position, normal;
#else
vec3 position, normal;
#endif

void main() {
    bool exists = begin_particle();
    mat3 axes = mat3(particle_right(), particle_up(), particle_forward());
#if !FACING_WORLD
    axes = transpose(mat3(view)) * mat3(1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, -1.0, 0.0) * axes;
#endif
    vec2 uv = vec2(float(strip_vertex >> 1) / float(pieces), float(1 - (strip_vertex & 1)));
    vec2 edge = uv.y == 0.0 ? particle_edges().xy : particle_edges().zw;
    vec3 arc = particle_arc();
    // The last joint of a whole ring must be exactly the first, or a crack would show.
    float angle = uv.x == 1.0 && arc.x > 6.28318 ? 0.0 : uv.x * arc.x;
    vec3 outward = vec3(cos(angle), 0.0, -sin(angle)), up = vec3(0.0, 1.0, 0.0);

    position = particle_position() + axes * (outward * edge.x + up * edge.y) * (0.5 * particle_size().x);
    normal = transformed_normal(axes, outward * arc.y + up * arc.z) * (determinant(axes) < 0.0 ? -1.0 : 1.0);
    tint = clamp_color(particle_color());
    position += vertex_offset(uv, tint, position, normal);
    float radius = max(edge.x, 1e-4);
    weighted_uv = vec3(uv.x * radius, uv.y, radius);
    gl_Position = exists && particle_size().x > 0.0 ? projection * vec4(to_view_space(position), 1.0) : clipped_vertex;
}
