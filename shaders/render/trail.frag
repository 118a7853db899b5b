#version 330 core
#include "draw"
#include "render/output.glsl"
#include "render/pixel.glsl"

layout(binding = 0) uniform sampler2DArray image;

in vec4 across;
in float u;
in vec4 tint;
#if HAS_PIXEL_STAGE
in vec3 position, normal;
in float along;
#endif

vec4 strip_texel(vec2 at) {
    vec2 dx = dFdx(at), dy = dFdy(at);
#if !MOVES_TEXTURE
    // A repeating texture must not show its opposite edge at either end of the band.
    float half_texel = 0.5 / float(textureSize(image, 0).x);
    at.x = min(max(at.x, half_texel), last_u - half_texel);
#endif
    return textureGrad(image, vec3(at, 0.0), dx, dy);
}

#if HAS_PIXEL_STAGE
vec4 sample0(vec2 at) { return straight_texel(strip_texel(at)); }
#endif

void main() {
    float from_centre = across.x, half_width = max(across.y, 1e-20), pixel = max(across.w, 1e-20);
    vec2 uv = vec2(clamp(u, 0.0, last_u), 0.5 - 0.5 * from_centre / half_width);
    // With multisampling, the pixel's centre may be outside the triangle, where colours are extrapolated.
    vec4 texel, color = clamp_color(tint);
#if HAS_PIXEL_STAGE
    vec3 front = normalize(dot(normal, direction_to_eye(position)) < 0.0 ? -normal : normal);
    split_color(pixel_color(vec2(uv.x, clamp(uv.y, 0.0, 1.0)), color, position, front, clamp(along, 0.0, 1.0)), texel, color);
#else
    texel = strip_texel(uv);
#endif

    float inside = half_width - abs(from_centre);
    float coverage = clamp(inside / pixel + 0.5, 0.0, 1.0);
    // Feathering halves the brightness of its band. If the band is too thin to resolve, the band is just dimmed.
    float band = feather * half_width;
    float feathered = mix(coverage * (1.0 - 0.5 * feather), smoothstep(0.0, max(band, 1e-20), inside),
                          clamp(band / pixel - 1.0, 0.0, 1.0));
    float opacity = feathered * clamp(across.z / half_width, 0.0, 1.0);
#if PIXEL_DISTORTS
    background_offset *= opacity;
#endif
    write_color(texel * opacity, color, 1.0);
}
