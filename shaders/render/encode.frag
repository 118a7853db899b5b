#version 330 core
// Linear light to sRGB, through exposure, bloom and tone mapping.
#include "render/srgb.glsl"

uniform sampler2D image, glow;
uniform float exposure, bloom;
uniform int tone_map; // As the ToneMap enum.
uniform bool transparent, overdraw;

in vec2 uv;
out vec4 encoded;

vec3 reinhard(vec3 x) { return x / (1.0 + x); }

// Narkowicz 2016, "ACES filmic tone mapping curve".
vec3 aces(vec3 x) { return x * (2.51 * x + 0.03) / (x * (2.43 * x + 0.59) + 0.14); }

// Blue for one layer, green for 4, yellow for 16, red for 64 and white for 256.
vec3 heat(float layers) {
    const vec3 scale[5] = vec3[5](vec3(0.1, 0.2, 0.7), vec3(0.1, 0.7, 0.3), vec3(0.9, 0.9, 0.1), vec3(0.9, 0.1, 0.1), vec3(1.0));
    float place = clamp(log2(max(layers, 1.0)) / 2.0, 0.0, 3.999);
    return mix(scale[int(place)], scale[int(place) + 1], fract(place)) * min(layers, 1.0);
}

void main() {
    // A sum of additive particles may have overflowed to infinity.
    vec4 seen = clamp(texelFetch(image, ivec2(gl_FragCoord.xy), 0), 0.0, 65504.0);
    vec3 light = seen.rgb * exposure;
    if (bloom > 0.0)
        light += bloom * texture(glow, uv).rgb;
    light = min(tone_map == 1 ? reinhard(light) : tone_map == 2 ? aces(light) : light, 1.0);
    encoded = vec4(overdraw ? heat(seen.r) : srgb(light), 1.0);

    // Other programs blend the sRGB numbers themselves. This is the least alpha with which they get the right
    // picture over black, and none too bright over white; light that covers nothing needs some too.
    if (transparent) {
        vec3 through = srgb(min(light + max(1.0 - seen.a, 0.0), 1.0)) - encoded.rgb;
        float alpha = clamp(1.0 - min(through.r, min(through.g, through.b)), 0.0, 1.0);
        encoded = vec4(encoded.rgb / max(alpha, 1e-4), alpha);
    }
}
