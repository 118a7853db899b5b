// What the vertex shaders of all renderers share. Include "draw" first.
#include "render/camera.glsl"
#include "vertex_source"

float read_float(int stream) { return uintBitsToFloat(read_stream(stream)); }
// Unpacks one half of a word from the op `pack_channels`. The factor is 2^80.
float unpack_channel(uint bits) { return uintBitsToFloat(bits << 13) * uintBitsToFloat(207u << 23); }

// For each vertex attribute, this defines `particle_NAME()`, which reads it from the particle that was loaded
// last. If a particle has several points, the function takes the point's number.
#include "attributes"

int particle, strip_vertex;

// Loads the particle that this vertex belongs to. Returns false if there is none.
bool begin_particle() {
    const uint vertices = uint(max(strip_vertices, 1));
    int rank = gl_InstanceID * particles_per_instance + (strip_vertices > 0 ? int(uint(gl_VertexID) / vertices) : 0);
    strip_vertex = int(uint(gl_VertexID) % vertices);
    particle = index_in_order(min(rank, particle_count() - 1));
    bool exists = load(particle);
    return exists && rank < particle_count();
}

// A position outside the view volume, for all vertices of a particle that is not drawn.
const vec4 clipped_vertex = vec4(0.0, 0.0, 2.0, 1.0);

vec3 to_view_space(vec3 position) { return (view * vec4(position, 1.0)).xyz; }

// These two take a position in view space.
vec3 ray_to(vec3 position) { return eye.w == 0.0 ? vec3(0.0, 0.0, -1.0) : normalize(position); }
float metres_per_pixel(vec3 position) {
    return 2.0 * (eye.w == 0.0 ? 1.0 : max(-position.z, 1e-9)) / (abs(projection[1][1]) * viewport.y);
}

// Returns this vertex's corner, from -1 to 1, in a strip of four vertices.
vec2 quad_corner() { return 2.0 * vec2(strip_vertex & 1, strip_vertex >> 1) - 1.0; }

// Limits a colour to what a 16-bit float can hold.
vec4 clamp_color(vec4 color) { return clamp(color, vec4(0.0), vec4(vec3(60000.0), 1.0)); }

vec3 normalize_or(vec3 vector, vec3 fallback) {
    float squared = dot(vector, vector);
    return squared > 1e-24 ? vector * inversesqrt(squared) : fallback;
}
