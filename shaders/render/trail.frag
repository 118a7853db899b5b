#version 330 core
#include "defines"
#include "render/blending.glsl"

uniform sampler2DArray image;
uniform float tiles, feather;

in vec4 across;
in float along;
in vec4 tint;

void main() {
    float from_middle = across.x, half_width = max(across.y, 1e-20), pixel = max(across.w, 1e-20);
    vec2 uv = vec2(clamp(along, 0.0, 0.99999) * tiles, 0.5 - 0.5 * from_middle / half_width);
    vec4 texel = textureGrad(image, vec3(fract(uv.x), uv.y, 0.0), dFdx(uv), dFdy(uv));

    float inside = half_width - abs(from_middle);
    float covered = clamp(inside / pixel + 0.5, 0.0, 1.0);
    // A feathered edge takes half of its band's light. One too thin to be resolved is only dimmed by that.
    float band = feather * half_width;
    float feathered = mix(covered * (1.0 - 0.5 * feather), smoothstep(0.0, max(band, 1e-20), inside),
                          clamp(band / pixel - 1.0, 0.0, 1.0));
    // With several samples, a pixel's centre may lie outside the triangle, where colours run out of range.
    write_light(texel * (feathered * clamp(across.z / half_width, 0.0, 1.0)),
                vec4(max(tint.rgb, 0.0), clamp(tint.a, 0.0, 1.0)), 1.0);
}
