// What the vertex shaders of all renderers share.
#include "render/camera.glsl"

#include "source"

float plane_real(int index) { return uintBitsToFloat(plane(index)); }
// One half of what `pack_levels` made. The factor is 2^80.
float level_of(uint bits) { return uintBitsToFloat(bits << 13) * uintBitsToFloat(207u << 23); }
// For a shader that reads its record by number.
uvec4 record_words(int quad) { return uvec4(plane(4 * quad), plane(4 * quad + 1), plane(4 * quad + 2), plane(4 * quad + 3)); }
vec4 record_floats(int quad) { return uintBitsToFloat(record_words(quad)); }

// Declares `strip_vertices`, which is 0 for a mesh, and the parts of the record, which `read_record` fills.
#include "record"

uniform int particles_per_instance;
int particle, strip_vertex;

// Loads the particle that this vertex belongs to. False if there is none.
bool begin_particle() {
    const uint vertices = uint(max(strip_vertices, 1));
    int turn = gl_InstanceID * particles_per_instance + (strip_vertices > 0 ? int(uint(gl_VertexID) / vertices) : 0);
    strip_vertex = int(uint(gl_VertexID) % vertices);
    particle = in_order(min(turn, particle_count() - 1));
    bool is_there = load(particle);
    read_record();
    return is_there && turn < particle_count();
}

// How far past an outline, in pixels, a shape must reach for its edge to be smoothed.
uniform float pixel_margin;

// A vertex here is clipped, and so is every triangle of a particle that is not drawn.
const vec4 nowhere = vec4(0.0, 0.0, 2.0, 1.0);

vec3 seen_from_camera(vec3 position) { return (view * vec4(position, 1.0)).xyz; }

// These two take a point as seen from the camera.
vec3 ray_to(vec3 seen) { return eye.w == 0.0 ? vec3(0.0, 0.0, -1.0) : normalize(seen); }
float metres_per_pixel(vec3 seen) {
    return 2.0 * (eye.w == 0.0 ? 1.0 : max(-seen.z, 1e-9)) / (abs(projection[1][1]) * viewport.y);
}

// From -1 to 1, for a strip of four vertices.
vec2 quad_corner() { return 2.0 * vec2(strip_vertex & 1, strip_vertex >> 1) - 1.0; }

// Within what a half float holds.
vec4 clamped(vec4 color) { return clamp(color, vec4(0.0), vec4(vec3(60000.0), 1.0)); }

vec3 unit_or(vec3 vector, vec3 fallback) {
    float squared = dot(vector, vector);
    return squared > 1e-24 ? vector * inversesqrt(squared) : fallback;
}
