// Set by Frame::use.
#ifndef CAMERA_GLSL
#define CAMERA_GLSL

uniform mat4 view, projection;
uniform vec4 eye;      // Its position and 1; for an orthographic camera, the way toward it and 0.
uniform vec2 viewport; // Pixels.
uniform vec2 depth_map; // The depth buffer holds x + y·z, for a z of normalised device coordinates.

vec3 toward_eye(vec3 position) { return normalize(eye.xyz - position * eye.w); }

// Metres in front of the camera, from a value in the depth buffer. Where nothing is drawn, it is huge.
float distance_ahead(float depth) {
    float z = (depth - depth_map.x) / depth_map.y, sense = sign(projection[3][2]); // It turns with a reversed depth.
    return eye.w == 0.0 ? (projection[3][2] - z) / projection[2][2]
                        : abs(projection[3][2]) / max(sense * (z + projection[2][2]), 1e-9);
}

#endif
