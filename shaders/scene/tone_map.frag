#version 330 core
// Applies exposure, bloom and tone mapping, and encodes the result as sRGB.
#include "render/srgb.glsl"

layout(binding = 0) uniform sampler2D image;
layout(binding = 1) uniform sampler2D bloom_image;
layout(std140, binding = 0) uniform Pass {
    float exposure, bloom;
    int tone_map; // A value of the enum ToneMap.
    bool transparent, overdraw;
};

in vec2 uv;
out vec4 encoded;

// Reinhard et al. 2002, "Photographic tone reproduction for digital images".
vec3 reinhard(vec3 x) { return x / (1.0 + x); }

// Narkowicz 2016, "ACES filmic tone mapping curve".
vec3 aces(vec3 x) { return x * (2.51 * x + 0.03) / (x * (2.43 * x + 0.59) + 0.14); }

// Blue for one layer, green for 4, yellow for 16, red for 64 and white for 256.
vec3 heat(float layers) {
    const vec3 scale[5] = vec3[5](vec3(0.1, 0.2, 0.7), vec3(0.1, 0.7, 0.3), vec3(0.9, 0.9, 0.1), vec3(0.9, 0.1, 0.1), vec3(1.0));
    float position = clamp(log2(max(layers, 1.0)) / 2.0, 0.0, 3.999);
    return mix(scale[int(position)], scale[int(position) + 1], fract(position)) * min(layers, 1.0);
}

void main() {
    // A sum of additive particles may have overflowed to infinity.
    vec4 color = clamp(texture(image, uv), 0.0, 65504.0);
    vec3 light = color.rgb * exposure;
    if (bloom > 0.0)
        light += bloom * texture(bloom_image, uv).rgb;
    light = min(tone_map == 1 ? reinhard(light) : tone_map == 2 ? aces(light) : light, 1.0);
    encoded = vec4(overdraw ? heat(color.r) : to_srgb(light), 1.0);

    // Other programs blend in sRGB space. This is the smallest alpha that gives them the right picture over black,
    // and one that is not too bright over white. Additive light therefore gets some alpha too.
    if (transparent) {
        vec3 transmitted = to_srgb(min(light + max(1.0 - color.a, 0.0), 1.0)) - encoded.rgb;
        float alpha = clamp(1.0 - min(transmitted.r, min(transmitted.g, transmitted.b)), 0.0, 1.0);
        encoded = vec4(encoded.rgb / max(alpha, 1e-4), alpha);
    }
}
