// The output of all renderers: colour premultiplied by alpha. Include "draw" first.
#include "render/camera.glsl"
#include "render/srgb.glsl"

layout(binding = 6) uniform sampler2D scene_depth;
layout(binding = 7) uniform sampler2D scene_color;

#if HAS_HANDEDNESS
flat in float handedness;
#endif
out vec4 frag_color;
vec2 background_offset; // Pixels. The pixel stage sets it, if it distorts.

// Returns the metres from this fragment to the solid surface at a pixel. It is negative if that is nearer.
float distance_to_scene(vec2 pixel) {
    return view_depth(texelFetch(scene_depth, ivec2(pixel), 0).r) - view_depth(gl_FragCoord.z);
}

// Returns what was drawn before this draw, as it looks when it is moved by `offset` pixels.
vec3 displaced_background(vec2 offset) {
    vec2 size = vec2(textureSize(scene_color, 0)); // The viewport ends at this texture's upper right corner.
    vec2 source = clamp(gl_FragCoord.xy - offset, size - viewport + 0.5, size - 0.5);
    if (distance_to_scene(source) < 0.0) // Objects in front of the particle must not be displaced.
        source = gl_FragCoord.xy;
    return textureLod(scene_color, source / size, 0.0).rgb;
}

// `texel` is premultiplied by its alpha. `coverage` is the fraction of the pixel inside a solid's outline.
// This may discard the fragment, after which derivatives are undefined, so call it last.
void write_color(vec4 texel, vec4 tint, float coverage) {
#if HAS_HANDEDNESS
    if ((gl_FrontFacing == (handedness > 0.0)) == bool(CULL_FRONT))
        discard;
#endif
#if SHOWS_OVERDRAW
    frag_color = vec4(1.0, 0.0, 0.0, 0.0);
    return;
#endif
#if ENCODES_SRGB && !HAS_DISTORTION // A copy of the framebuffer is encoded already.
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
#if BLEND_OPAQUE // Without the depth test, there is no solid pass.
    if (frag_color.a < 0.5)
        discard;
    frag_color = vec4(min(frag_color.rgb / frag_color.a, 60000.0), 1.0);
#endif
#if PIXEL_DISTORTS
    // The pipeline blends by alpha. Where nothing moves, the framebuffer is kept, with this draw's earlier particles.
    float opacity = bool(BLEND_ADDITIVE) ? 0.0 : frag_color.a;
    frag_color = vec4(frag_color.rgb, opacity) +
                 vec4(displaced_background(background_offset), 1.0) * ((1.0 - opacity) * min(length(background_offset), 1.0));
#endif
    frag_color *= coverage;
#if BLEND_SUBTRACT
    frag_color = writes_black ? vec4(0.0) : frag_color;
#endif
#if BLEND_SCREEN
    frag_color.rgb = min(frag_color.rgb, 1.0); // More would darken the background.
#endif
#endif
}
