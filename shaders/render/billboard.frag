#version 330 core
#include "draw"
#include "render/output.glsl"
#if IS_LIT
#include "render/lighting.glsl"
#endif
#include "render/pixel.glsl"

layout(binding = 0) uniform sampler2DArray image; // It has a layer for each cell.

in vec2 uv;
flat in vec4 tint;
flat in float fade, margin, tap_spread, mipmap;
#if HAS_FRAMES
flat in vec3 cells;
#else
const vec3 cells = vec3(0.0);
#endif
#if IS_LIT || HAS_PIXEL_STAGE
in vec3 position;
flat in mat3 axes;
#endif
#if HAS_DISTORTION
in vec2 displacement;
#endif

// This samples one mipmap level finer than usual, where a bilinear sample covers about one pixel. At the usual
// level it covers four, which smears a small round texture out to the corners of its quad.
vec4 cell_texel(vec2 at, float cell) {
    vec2 dx = dFdx(at), dy = dFdy(at), tap_offset = dx * abs(tap_spread) + dy * tap_spread;
    // In a loop, the second sample costs nothing when it is not needed, even on a driver that executes both sides
    // of a branch.
    vec4 sum = vec4(0.0);
    float taps = 0.0;
    do {
#if FACING_AXIS || FACING_WORLD || MOVES_TEXTURE
        sum += textureGrad(image, vec3(at + tap_offset, cell), 0.5 * dx, 0.5 * dy);
#else
        sum += textureLod(image, vec3(at + tap_offset, cell), mipmap);
#endif
        tap_offset = -tap_offset;
    } while (++taps < 1.0 + ceil(abs(tap_spread)));
    return sum / taps;
}

// Returns the fraction of this pixel that lies within the quad.
float quad_coverage() {
    vec2 dx = dFdx(uv), dy = dFdy(uv);
    vec2 pixels_inside = (0.5 - abs(uv - 0.5)) * inversesqrt(max(dx * dx + dy * dy, 1e-24));
    vec2 coverage = clamp(pixels_inside + 0.5, 0.0, 1.0);
    return margin > 0.0 ? coverage.x * coverage.y : 1.0;
}

vec4 sprite_texel(vec2 at) {
    vec4 texel = cell_texel(at, cells.x);
#if BLEND_FRAMES
    texel = mix(texel, cell_texel(at, cells.y), cells.z);
#endif
#if HAS_ALPHA_POWER
    texel *= pow(max(texel.a, 1e-6), alpha_power - 1.0);
#endif
    return texel;
}

#if HAS_PIXEL_STAGE
vec4 sample0(vec2 at) { return straight_texel(sprite_texel(at)); }
#endif

void main() {
#if HAS_PIXEL_STAGE
    vec4 texel, color;
    split_color(pixel_color(clamp(uv, 0.0, 1.0), tint, position, normalize(axes[2]), 0.0), texel, color);
#else
    vec4 texel = sprite_texel(uv), color = tint;
#endif
    texel *= fade * quad_coverage();
#if IS_SOFT
    texel *= clamp(distance_to_scene(gl_FragCoord.xy) / soft_distance, 0.0, 1.0);
#endif

#if IS_LIT && FACING_WORLD
    texel.rgb *= diffuse_light(position, axes[2], 0.0);
#elif IS_LIT
    vec2 outward = vec2(2.0, -2.0) * (uv - 0.5);
    vec3 bulge = vec3(outward, sqrt(max(1.0 - dot(outward, outward), 0.0)));
    texel.rgb *= diffuse_light(position, normalize(axes * bulge), 0.6);
#endif

#if HAS_DISTORTION
    float opacity = texel.a * color.a;
    vec3 background = displaced_background(displacement * opacity) * mix(vec3(1.0), color.rgb, opacity);
    // The sprite replaces the background, but fades at its edge so that it does not erase its neighbours' effect.
    write_color(vec4(background, 1.0), vec4(1.0), min(8.0 * opacity, 1.0));
#else
    write_color(texel, color, 1.0);
#endif
}
