// Runs a renderer's `pixel`. Include "render/output.glsl" first, and define `sample0` for the renderer's own texture.
#if HAS_PIXEL_STAGE
vec4 sample0(vec2 at); // With straight alpha, except for the premultiplied blend mode.

#include "pixel_stage"

// Returns the material's colour, with straight alpha.
vec4 pixel_color(vec2 uv, vec4 tint, vec3 position, vec3 normal, float along) {
    vec3 view_position = to_view_space(position);
    float gap = 0.0;
#if READS_DEPTH
    gap = view_depth(texelFetch(scene_depth, ivec2(gl_FragCoord.xy), 0).r) + view_position.z;
    gap = clamp(gap / max(-ray_to(view_position).z, 1e-6), 0.0, 1e6);
#endif
    run_stage(uv, tint, position, normal, along, gap);
#if PIXEL_DISTORTS
    background_offset = vec2(stage_output(4), stage_output(5)) * screen_signs() / metres_per_pixel(view_position);
#endif
    return clamp_color(vec4(stage_output(0), stage_output(1), stage_output(2), stage_output(3)));
}

// These two convert between the material and the arguments of write_color, for a renderer without a Material.
vec4 straight_texel(vec4 texel) {
#if BLEND_PREMULTIPLIED
    return texel;
#else
    return vec4(texel.rgb / max(texel.a, 1e-6), texel.a);
#endif
}

void split_color(vec4 color, out vec4 texel, out vec4 tint) {
#if BLEND_PREMULTIPLIED
    texel = vec4(1.0);
    tint = color;
#else
    texel = vec4(color.a);
    tint = vec4(color.rgb, 1.0);
#endif
}
#endif
