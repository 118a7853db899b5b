#version 330 core
#include "draw"
#include "render/output.glsl"

layout(binding = 0) uniform sampler2DArray image;

in vec4 across;
in float u;
in vec4 tint;

void main() {
    float from_centre = across.x, half_width = max(across.y, 1e-20), pixel = max(across.w, 1e-20);
    vec2 uv = vec2(clamp(u, 0.0, 0.99999 * tiles), 0.5 - 0.5 * from_centre / half_width);
    vec4 texel = textureGrad(image, vec3(fract(uv.x), uv.y, 0.0), dFdx(uv), dFdy(uv));

    float inside = half_width - abs(from_centre);
    float coverage = clamp(inside / pixel + 0.5, 0.0, 1.0);
    // Feathering halves the brightness of its band. If the band is too thin to resolve, the ribbon is just dimmed.
    float band = feather * half_width;
    float feathered = mix(coverage * (1.0 - 0.5 * feather), smoothstep(0.0, max(band, 1e-20), inside),
                          clamp(band / pixel - 1.0, 0.0, 1.0));
    // With multisampling, the pixel's centre may be outside the triangle, where colours are extrapolated.
    write_color(texel * (feathered * clamp(across.z / half_width, 0.0, 1.0)),
                vec4(max(tint.rgb, 0.0), clamp(tint.a, 0.0, 1.0)), 1.0);
}
