#version 330 core
#include "defines"
#include "render/blending.glsl"
#ifdef LIT
#include "render/shading.glsl"
#endif
#include "render/camera.glsl"

uniform sampler2DArray image; // A layer for each cell.
uniform sampler2D scene_depth, scene_color;
uniform float soft_distance, alpha_power;

in vec2 uv;
flat in vec4 tint;
flat in float fade, margin, tap_spread, mipmap;
#ifdef FLIPBOOK
flat in vec3 cells;
#else
const vec3 cells = vec3(0.0);
#endif
#ifdef LIT
in vec3 position;
flat in mat3 axes;
#endif
#ifdef DISTORTS
in vec2 push;
#endif

// One mipmap finer than usual, a bilinear sample averages about one pixel. At the usual level it averages
// four, which smears a small round texture out to the corners of its quad.
vec4 cell_texel(float cell) {
    vec2 dx = dFdx(uv), dy = dFdy(uv), apart = (dx + dy) * tap_spread;
    // As a loop, the second sample costs nothing where it is not needed, even to a driver that takes both sides
    // of a branch.
    vec4 sum = vec4(0.0);
    float taps = 0.0;
    do {
#if defined(FACING_AXIS) || defined(FACING_WORLD)
        sum += textureGrad(image, vec3(uv + apart, cell), 0.5 * dx, 0.5 * dy);
#else
        sum += textureLod(image, vec3(uv + apart, cell), mipmap);
#endif
        apart = -apart;
    } while (++taps < 1.0 + ceil(tap_spread));
    return sum / taps;
}

// The share of this pixel that lies within the quad.
float within_quad() {
    vec2 dx = dFdx(uv), dy = dFdy(uv);
    vec2 pixels_inside = (0.5 - abs(uv - 0.5)) * inversesqrt(max(dx * dx + dy * dy, 1e-24));
    vec2 covered = clamp(pixels_inside + 0.5, 0.0, 1.0);
    return margin > 0.0 ? covered.x * covered.y : 1.0;
}

float metres_before_scene(vec2 pixel) {
    return distance_ahead(texelFetch(scene_depth, ivec2(pixel), 0).r) - distance_ahead(gl_FragCoord.z);
}

void main() {
    vec4 texel = cell_texel(cells.x);
#ifdef BLEND_FRAMES
    texel = mix(texel, cell_texel(cells.y), cells.z);
#endif
#ifdef ALPHA_POWER
    texel *= pow(max(texel.a, 1e-6), alpha_power - 1.0);
#endif
    texel *= fade * within_quad();
#ifdef SOFT
    texel *= clamp(metres_before_scene(gl_FragCoord.xy) / soft_distance, 0.0, 1.0);
#endif

#if defined(LIT) && defined(FACING_WORLD)
    texel.rgb *= diffuse_light(position, axes[2], 0.0);
#elif defined(LIT)
    vec2 outward = vec2(2.0, -2.0) * (uv - 0.5);
    vec3 bulge = vec3(outward, sqrt(max(1.0 - dot(outward, outward), 0.0)));
    texel.rgb *= diffuse_light(position, normalize(axes * bulge), 0.6);
#endif

#ifdef DISTORTS
    float opacity = texel.a * tint.a;
    vec2 size = vec2(textureSize(scene_color, 0)); // The viewport is its upper right corner.
    vec2 source = clamp(gl_FragCoord.xy - push * opacity, size - viewport + 0.5, size - 0.5);
    if (metres_before_scene(source) < 0.0) // What stands in front must not be smeared into it.
        source = gl_FragCoord.xy;
    vec3 behind = textureLod(scene_color, source / size, 0.0).rgb * mix(vec3(1.0), tint.rgb, opacity);
    // It replaces what is there, except at its rim, where it would wipe out the work of its neighbours.
    write_light(vec4(behind, 1.0), vec4(1.0), min(8.0 * opacity, 1.0));
#else
    write_light(texel, tint, 1.0);
#endif
}
