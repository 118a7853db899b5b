#version 330 core
// Converts an image from linear to sRGB-encoded colour, or back.
#include "render/srgb.glsl"

layout(binding = 0) uniform sampler2D image;
layout(std140, binding = 0) uniform Pass { bool encodes; };

out vec4 frag_color;

void main() {
    vec4 color = clamp(texelFetch(image, ivec2(gl_FragCoord.xy), 0), 0.0, 1.0);
    frag_color = vec4(encodes ? to_srgb(color.rgb) : from_srgb(color.rgb), color.a);
}
