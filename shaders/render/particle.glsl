// What the vertex shaders of all renderers share.
#include "render/camera.glsl"

// How far past an outline, in pixels, a shape must reach for its edge to be smoothed.
uniform float pixel_margin;

// A vertex here is clipped, and so is every triangle of a particle that is not drawn.
const vec4 nowhere = vec4(0.0, 0.0, 2.0, 1.0);

vec3 seen_from_camera(vec3 position) { return (view * vec4(position, 1.0)).xyz; }

// These two take a point as seen from the camera.
vec3 ray_to(vec3 seen) { return eye.w == 0.0 ? vec3(0.0, 0.0, -1.0) : normalize(seen); }
float metres_per_pixel(vec3 seen) {
    return 2.0 * (eye.w == 0.0 ? 1.0 : max(-seen.z, 1e-9)) / (projection[1][1] * viewport.y);
}

// From -1 to 1, for a strip of four vertices.
vec2 quad_corner() { return 2.0 * vec2(gl_VertexID & 1, gl_VertexID >> 1) - 1.0; }

// Within what a half float holds.
vec4 clamped(vec4 color) { return clamp(color, vec4(0.0), vec4(vec3(60000.0), 1.0)); }

vec3 unit_or(vec3 vector, vec3 fallback) {
    float squared = dot(vector, vector);
    return squared > 1e-24 ? vector * inversesqrt(squared) : fallback;
}
