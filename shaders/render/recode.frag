#version 330 core
// Rewrites the canvas as sRGB levels, or back as linear light.
#include "render/srgb.glsl"

uniform sampler2D image;
uniform bool to_srgb;

out vec4 recoded;

void main() {
    vec4 seen = clamp(texelFetch(image, ivec2(gl_FragCoord.xy), 0), 0.0, 1.0);
    recoded = vec4(to_srgb ? srgb(seen.rgb) : from_srgb(seen.rgb), seen.a);
}
