#ifndef CAMERA_GLSL
#define CAMERA_GLSL

// This matches CameraUniforms in render/frame.cpp. View space is in metres, and the camera looks along its -Z.
layout(std140, binding = 1) uniform Camera {
    mat4 view, projection;
    vec4 eye;       // The camera's position and 1. If it is orthographic, the direction toward it and 0.
    vec2 viewport;  // Pixels.
    vec2 depth_map; // The depth buffer holds x + y * z, for a z in normalised device coordinates.
};

vec3 direction_to_eye(vec3 position) { return normalize(eye.xyz - position * eye.w); }

// Converts a value from the depth buffer to metres in front of the camera. It is huge where nothing is drawn.
float view_depth(float depth) {
    float z = (depth - depth_map.x) / depth_map.y, sense = sign(projection[3][2]); // A reversed depth flips it.
    return eye.w == 0.0 ? (projection[3][2] - z) / projection[2][2]
                        : abs(projection[3][2]) / max(sense * (z + projection[2][2]), 1e-9);
}

#endif
