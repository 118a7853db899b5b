#version 330 core
#include "draw"
#include "render/output.glsl"
#include "render/pixel.glsl"

layout(binding = 0) uniform sampler2DArray image;

in vec3 weighted_uv;
flat in vec4 tint;
#if HAS_PIXEL_STAGE
in vec3 position, normal;

vec4 sample0(vec2 at) { return straight_texel(texture(image, vec3(at, 0.0))); }
#endif

void main() {
    // With multisampling, the pixel's centre may be outside the triangle.
    vec2 uv = clamp(vec2(weighted_uv.x / max(weighted_uv.z, 1e-6), weighted_uv.y), 0.0, 1.0);
#if HAS_PIXEL_STAGE
    vec3 front = normalize(dot(normal, direction_to_eye(position)) < 0.0 ? -normal : normal);
    vec4 texel, color;
    split_color(pixel_color(uv, tint, position, front, 0.0), texel, color);
    write_color(texel, color, 1.0);
#else
    write_color(texture(image, vec3(uv, 0.0)), tint, 1.0);
#endif
}
