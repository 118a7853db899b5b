// What the vertex shaders of all renderers share. Include "draw" first.
#include "render/camera.glsl"
#include "vertex_source"

float read_float(int stream) { return uintBitsToFloat(read_stream(stream)); }
// Unpacks one half of a word from the op `pack_channels`. The factor is 2^80.
float unpack_channel(uint bits) { return uintBitsToFloat(bits << 13) * uintBitsToFloat(207u << 23); }

// For each vertex attribute, this defines `particle_NAME()`, which reads it from the particle that was loaded
// last. If a particle has several points, the function takes the point's number.
#include "attributes"

// This defines `pass_particle_values(weight)`, which blends what the pixel stage needs from the particle that was
// loaded last into this vertex's outputs.
#include "vertex_stage"

int particle, strip_vertex;
#if HAS_HANDEDNESS
flat out float handedness;
#endif
#ifdef INSTANCE_LIGHTS
flat out int first_light_word;
#endif

// Loads the particle that this vertex belongs to. Returns false if there is none.
bool begin_particle() {
    const uint vertices = uint(max(strip_vertices, 1));
    int rank = gl_InstanceID * particles_per_instance + (strip_vertices > 0 ? int(uint(gl_VertexID) / vertices) : 0);
    strip_vertex = int(uint(gl_VertexID) % vertices);
    particle = index_in_order(min(rank, particle_count() - 1));
    bool exists = load(particle);
    pass_particle_values(1.0);
#if HAS_HANDEDNESS
    handedness = particle_handedness();
#endif
#ifdef INSTANCE_LIGHTS
    first_light_word = int(fetch_word(streams, first_data_word + particle));
#endif
    return exists && rank < particle_count();
}

// A position outside the view volume, for all vertices of a particle that is not drawn.
const vec4 clipped_vertex = vec4(0.0, 0.0, 2.0, 1.0);

// Returns this vertex's corner, from -1 to 1, in a strip of four vertices.
vec2 quad_corner() { return 2.0 * vec2(strip_vertex & 1, strip_vertex >> 1) - 1.0; }

vec3 normalize_or(vec3 vector, vec3 fallback) {
    float squared = dot(vector, vector);
    return squared > 1e-24 ? vector * inversesqrt(squared) : fallback;
}

// Transforms a normal by the cofactors of `axes`, so that it follows the winding of the transformed triangle.
vec3 transformed_normal(mat3 axes, vec3 normal) {
    return normalize_or(mat3(cross(axes[1], axes[2]), cross(axes[2], axes[0]), cross(axes[0], axes[1])) * normal, axes[1]);
}

// Returns how far the renderer's `vertex` moves a vertex. Everything is in world space.
vec3 vertex_offset(vec2 uv, vec4 tint, vec3 position, vec3 normal) {
#if HAS_VERTEX_STAGE
    run_stage(uv, tint, position, normal, 0.0, 0.0);
    return vec3(stage_output(0), stage_output(1), stage_output(2));
#else
    return vec3(0.0);
#endif
}
