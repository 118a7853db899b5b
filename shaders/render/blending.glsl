// The output of all renderers: linear light, multiplied by alpha.
#include "render/srgb.glsl"

uniform float solid_from;  // What is at least this opaque belongs to the solid pass.
uniform bool multisampled; // In the solid pass, alpha then says how many samples are covered.

out vec4 light;

// `texel` is multiplied by its alpha. `covered` is the share of the pixel that a solid's outline takes in.
// It may discard, after which derivatives are undefined, so it comes last.
void write_light(vec4 texel, vec4 tint, float covered) {
#ifdef COUNTS_LAYERS
    light = vec4(1.0, 0.0, 0.0, 0.0);
    return;
#endif
#if defined(ENCODES) && !defined(DISTORTS) // The surface takes sRGB levels, not light.
#ifdef BLEND_premultiplied
    texel.rgb = srgb(texel.rgb);
#else
    texel.rgb = srgb(texel.rgb / max(texel.a, 1e-6)) * texel.a;
#endif
    tint.rgb = srgb(tint.rgb);
#endif
#if defined(BLEND_opaque)
    light = texel * vec4(tint.rgb, 1.0);
#elif defined(BLEND_premultiplied)
    light = texel * tint;
#else
    light = texel * vec4(tint.rgb * tint.a, tint.a);
#endif

#ifdef IN_GREY
    light.rgb = vec3(dot(light.rgb, vec3(0.2126, 0.7152, 0.0722)));
#endif

#if defined(SOLID_PASS)
    if (light.a < solid_from || covered < (multisampled ? 0.01 : 0.5))
        discard;
    light = vec4(min(light.rgb / light.a, 60000.0), multisampled ? covered : 1.0);
#else
#if defined(FRINGE_PASS)
    if (light.a >= solid_from)
        discard;
#endif
    light *= covered;
#ifdef BLEND_screen
    light.rgb = min(light.rgb, 1.0); // More would darken what lies behind.
#endif
#endif
}
