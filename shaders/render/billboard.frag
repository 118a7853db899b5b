#version 330 core
// Writes linear light, multiplied by alpha. The texture already is.
#include "defines"

uniform sampler2D image;

in vec2 uv;
flat in vec4 tint;
out vec4 light;

void main() {
    vec4 texel = texture(image, uv);
#if defined(BLEND_opaque)
    if (texel.a < 0.5)
        discard;
    light = vec4(texel.rgb / texel.a * tint.rgb, 1.0);
#elif defined(BLEND_premultiplied)
    light = texel * tint;
#else
    light = texel * vec4(tint.rgb * tint.a, tint.a);
#endif
}
