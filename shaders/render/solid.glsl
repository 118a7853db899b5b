// The output of the renderers that have a Material. Include "draw" first.
#include "render/output.glsl"
#include "render/material.glsl"
#include "render/pixel.glsl"

vec4 surface_color; // The mesh's vertex colour, or white.
vec4 sample0(vec2 at) { return material_texel(at, surface_color); }

void write_solid(vec2 uv, vec4 vertex_color, vec4 tint, vec3 position, vec3 normal, bool is_sphere, float coverage) {
    surface_color = vertex_color;
#if HAS_PIXEL_STAGE
    vec4 texel = pixel_color(uv, tint, position, normal, 0.0);
    tint = vec4(1.0);
#else
    vec4 texel = sample0(uv);
#endif
#if IS_LIT
    vec3 shaded = shade(position, normal, texel.rgb * tint.rgb, is_sphere);
#else
    vec3 shaded = min(texel.rgb * tint.rgb * material_color, 60000.0);
#endif
    write_color(vec4(shaded, 1.0) * texel.a, vec4(vec3(1.0), tint.a), coverage);
}
