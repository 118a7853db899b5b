#version 330 core
// Intersects the pixel's ray with the sphere, which gives the exact outline, normal and depth.
#include "draw"
#include "render/solid.glsl"

in vec3 offset;
flat in vec4 centre_and_radius, tint;
flat in vec2 pixel_and_rotation;

// An equirectangular mapping. Without rotation, the texture's centre faces +Z.
vec2 texture_coordinates(vec3 normal) {
    const float pi = 3.14159265;
    float east = (atan(normal.x, normal.z + 1e-20) - pixel_and_rotation.y) / (2.0 * pi) + 0.5;
    // Of two longitudes that wrap on opposite sides, taking the locally smooth one avoids a mipmap seam
    // (Tarini, "Cylindrical and toroidal parameterizations without vertex seams", 2012).
    float one = fract(east), other = fract(east + 0.5) - 0.5;
    return vec2(fwidth(one) <= fwidth(other) + 1e-3 ? one : other, acos(clamp(normal.y, -1.0, 1.0)) / pi);
}

void main() {
    vec3 centre = centre_and_radius.xyz;
    float radius = centre_and_radius.w;
    vec3 ray = eye.w == 0.0 ? vec3(0.0, 0.0, -1.0) : normalize(centre + offset);
    vec3 closest = offset - ray * dot(offset, ray);
    float miss = length(closest);
    float side = bool(CULL_FRONT) ? -1.0 : 1.0;
    vec3 outward = normalize(closest - ray * side * sqrt(max(radius * radius - miss * miss, 0.0)));
    vec3 view_position = centre + outward * radius;
    vec4 clip = projection * vec4(view_position, 1.0);
    gl_FragDepth = depth_map.x + depth_map.y * clip.z / clip.w;

    vec3 normal = outward * mat3(view);
    write_solid(texture_coordinates(normal), vec4(1.0), tint, to_world_space(view_position), normal * side, true,
                clamp((radius - miss) / pixel_and_rotation.x + 0.5, 0.0, 1.0));
}
