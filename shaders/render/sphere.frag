#version 330 core
// Traces the pixel's ray to the sphere, for its true outline, normal and depth.
#include "defines"
#include "render/blending.glsl"
#include "render/shading.glsl"

in vec3 offset;
flat in vec4 centre_and_radius, tint;
flat in vec2 pixel_and_turns;

// Equirectangular, with the middle toward +Z before it turns.
vec2 map_of(vec3 normal) {
    const float half_turn = 3.14159265;
    float east = atan(normal.x, normal.z + 1e-20) / (2.0 * half_turn) - pixel_and_turns.y + 0.5;
    // Of two versions with their jumps on opposite sides, the smooth one keeps a seam out of the mipmaps
    // (Tarini, "Cylindrical and toroidal parameterizations without vertex seams", 2012).
    float one = fract(east), other = fract(east + 0.5) - 0.5;
    return vec2(fwidth(one) <= fwidth(other) + 1e-3 ? one : other, acos(clamp(normal.y, -1.0, 1.0)) / half_turn);
}

void main() {
    vec3 centre = centre_and_radius.xyz;
    float radius = centre_and_radius.w;
    vec3 ray = eye.w == 0.0 ? vec3(0.0, 0.0, -1.0) : normalize(centre + offset);
    vec3 closest = offset - ray * dot(offset, ray);
    float miss = length(closest);
    vec3 outward = normalize(closest - ray * sqrt(max(radius * radius - miss * miss, 0.0)));
    vec3 seen = centre + outward * radius;
    vec4 clip = projection * vec4(seen, 1.0);
    gl_FragDepth = depth_map.x + depth_map.y * clip.z / clip.w;

    mat3 to_world = transpose(mat3(view));
    vec3 normal = to_world * outward;
    vec4 texel = material_texel(map_of(normal), vec4(1.0));
    vec3 shaded = shade(to_world * (seen - view[3].xyz), normal, texel.rgb * tint.rgb, true);
    write_light(vec4(shaded, 1.0) * texel.a, vec4(vec3(1.0), tint.a),
                clamp((radius - miss) / pixel_and_turns.x + 0.5, 0.0, 1.0));
}
