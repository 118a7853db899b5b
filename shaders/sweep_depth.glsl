// The op `sweep` for the depth buffer of the last frame: see engine/ir/sweep.hpp.
// The block matches DepthCameraUniforms in gpu/scene_depth.cpp. Its positions are relative to `depth_origin`.
layout(std140, binding = 1) uniform DepthCamera {
    mat4 world_to_pixel, pixel_to_world; // A pixel's third coordinate is the value in the depth buffer.
    ivec4 depth_pixels;                  // The lower left corner and the upper right one. There may be none between.
    vec3 depth_origin;
    float far_depth;
};
layout(binding = 6) uniform sampler2D last_depth;

vec3 unproject(ivec2 pixel, float depth) {
    vec4 point = pixel_to_world * vec4(vec2(pixel) + 0.5, depth, 1.0);
    return point.xyz / max(point.w, 1e-12);
}

// Returns the step along the surface to a neighbouring pixel, on the side where the depth changes least.
vec3 surface_tangent(ivec2 pixel, float depth, ivec2 offset) {
    ivec2 before = max(pixel - offset, depth_pixels.xy), after = min(pixel + offset, depth_pixels.zw - 1);
    float depth_before = texelFetch(last_depth, before, 0).r, depth_after = texelFetch(last_depth, after, 0).r;
    bool takes_before = after == pixel || (before != pixel && abs(depth_before - depth) < abs(depth_after - depth));
    return (takes_before ? unproject(before, depth_before) : unproject(after, depth_after)) - unproject(pixel, depth);
}

// Meets the plane of the surface that covers the end of the path.
vec4 sweep_depth(vec4 start, vec4 motion) {
    vec3 from = start.xyz - depth_origin, path = motion.xyz;
    float radius = start.w, thickness = motion.w;
    vec4 projected = world_to_pixel * vec4(from + path, 1.0);
    vec2 at = projected.xy / max(projected.w, 1e-12);
    if (!(radius >= 0.0 && projected.w > 0.0 && all(greaterThanEqual(at, vec2(depth_pixels.xy))) && all(lessThan(at, vec2(depth_pixels.zw)))))
        return vec4(0.0);
    ivec2 pixel = ivec2(at);
    float depth = texelFetch(last_depth, pixel, 0).r;
    if (depth == far_depth)
        return vec4(0.0);

    vec3 surface = unproject(pixel, depth), to_eye = normalize(unproject(pixel, mix(1.0 - far_depth, depth, 0.5)) - surface);
    vec3 normal = cross(surface_tangent(pixel, depth, ivec2(1, 0)), surface_tangent(pixel, depth, ivec2(0, 1)));
    normal = normalize(dot(normal, to_eye) < 0.0 ? -normal : normal);
    float height = dot(from - surface, normal), closing = -dot(path, normal);
    bool is_within_surface = height > -thickness && dot(surface - from - path, to_eye) < thickness + length(path);
    if (!(closing > 0.0 && height - closing < radius && is_within_surface))
        return vec4(0.0);
    return vec4(normal, height > radius ? (height - radius) / closing : height - radius);
}
