#ifndef CAMERA_GLSL
#define CAMERA_GLSL

// This matches CameraUniforms in draw/draw_device.cpp. View space is in metres, and the camera looks along its -Z.
layout(std140, binding = 1) uniform Camera {
    mat4 view, projection;
    vec4 eye;       // The camera's position and 1. If it is orthographic, the direction toward it and 0.
    vec2 viewport;  // Pixels.
    vec2 depth_map; // The depth buffer holds x + y * z, for a z in normalised device coordinates.
    float pixel_y_sign; // -1 if a fragment's Y runs against that of clip space.
};

vec3 direction_to_eye(vec3 position) { return normalize(eye.xyz - position * eye.w); }

vec3 to_view_space(vec3 position) { return (view * vec4(position, 1.0)).xyz; }
vec3 to_world_space(vec3 position) { return (position - view[3].xyz) * mat3(view); }

// These two take a position in view space.
vec3 ray_to(vec3 position) { return eye.w == 0.0 ? vec3(0.0, 0.0, -1.0) : normalize(position); }
float metres_per_pixel(vec3 position) {
    return 2.0 * (eye.w == 0.0 ? 1.0 : max(-position.z, 1e-9)) / (abs(projection[1][1]) * viewport.y);
}

// Returns the signs that convert a direction in view space to one in the framebuffer's pixels.
vec2 screen_signs() { return sign(vec2(projection[0][0], projection[1][1] * pixel_y_sign)); }

// Converts a value from the depth buffer to metres in front of the camera. It is huge where nothing is drawn.
float view_depth(float depth) {
    float z = (depth - depth_map.x) / depth_map.y, sense = sign(projection[3][2]); // A reversed depth flips it.
    return eye.w == 0.0 ? (projection[3][2] - z) / projection[2][2]
                        : abs(projection[3][2]) / max(sense * (z + projection[2][2]), 1e-9);
}

#endif
