#version 330 core
// Linear light to sRGB (IEC 61966-2-1), through exposure, bloom and tone mapping.
uniform sampler2D image, glow;
uniform float exposure, bloom;
uniform int tone_map; // As the ToneMap enum.

in vec2 uv;
out vec4 encoded;

vec3 reinhard(vec3 x) { return x / (1.0 + x); }

// Narkowicz 2016, "ACES filmic tone mapping curve".
vec3 aces(vec3 x) { return x * (2.51 * x + 0.03) / (x * (2.43 * x + 0.59) + 0.14); }

void main() {
    // A sum of additive particles may have overflowed to infinity.
    vec3 light = clamp(texelFetch(image, ivec2(gl_FragCoord.xy), 0).rgb, 0.0, 65504.0) * exposure;
    if (bloom > 0.0)
        light += bloom * texture(glow, uv).rgb;
    light = min(tone_map == 1 ? reinhard(light) : tone_map == 2 ? aces(light) : light, 1.0);
    encoded = vec4(mix(1.055 * pow(light, vec3(1.0 / 2.4)) - 0.055, 12.92 * light, lessThanEqual(light, vec3(0.0031308))), 1.0);
}
