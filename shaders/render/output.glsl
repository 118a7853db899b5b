// The output of all renderers: colour premultiplied by alpha. Include "draw" first.
#include "render/srgb.glsl"

out vec4 frag_color;

// `texel` is premultiplied by its alpha. `coverage` is the fraction of the pixel inside a solid's outline.
// This may discard the fragment, after which derivatives are undefined, so call it last.
void write_color(vec4 texel, vec4 tint, float coverage) {
#if SHOWS_OVERDRAW
    frag_color = vec4(1.0, 0.0, 0.0, 0.0);
    return;
#endif
#if ENCODES_SRGB && !READS_COLOR // A copy of the framebuffer is encoded already.
#if BLEND_PREMULTIPLIED
    texel.rgb = to_srgb(texel.rgb);
#else
    texel.rgb = to_srgb(texel.rgb / max(texel.a, 1e-6)) * texel.a;
#endif
    tint.rgb = to_srgb(tint.rgb);
#endif
#if BLEND_OPAQUE
    frag_color = texel * vec4(tint.rgb, 1.0);
#elif BLEND_PREMULTIPLIED
    frag_color = texel * tint;
#else
    frag_color = texel * vec4(tint.rgb * tint.a, tint.a);
#endif

#if SHOWS_GREY // The luminance weights of Rec. 709.
    frag_color.rgb = vec3(dot(frag_color.rgb, vec3(0.2126, 0.7152, 0.0722)));
#endif

#if SOLID_PASS // With multisampling, alpha then gives the fraction of samples that are covered.
    if (frag_color.a < solid_from || coverage < (multisampled ? 0.01 : 0.5))
        discard;
    frag_color = vec4(min(frag_color.rgb / frag_color.a, 60000.0), multisampled ? coverage : 1.0);
#else
#if FRINGE_PASS
    if (frag_color.a >= solid_from)
        discard;
#endif
    frag_color *= coverage;
#if BLEND_SCREEN
    frag_color.rgb = min(frag_color.rgb, 1.0); // More would darken the background.
#endif
#endif
}
