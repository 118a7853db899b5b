#version 330 core
// One face of a sky made of a gradient, a sun, a layer of clouds, and ground or water.
#include "render/cube_face.glsl"

uniform vec3 zenith, horizon, ground, sun, sun_color;
uniform float clouds, water;

in vec2 uv;
out vec4 light;

// Integer arithmetic gives the same clouds on every driver.
float hash(ivec2 cell) {
    uint bits = uint(cell.x) * 0x9e3779b1u ^ uint(cell.y) * 0x85ebca77u;
    bits = (bits ^ (bits >> 15)) * 0x2c1b3c6du;
    return float((bits ^ (bits >> 13)) & 0xffffu) / 65535.0;
}

float value_noise(vec2 at) {
    ivec2 cell = ivec2(floor(at));
    vec2 f = smoothstep(0.0, 1.0, fract(at));
    return mix(mix(hash(cell), hash(cell + ivec2(1, 0)), f.x), mix(hash(cell + ivec2(0, 1)), hash(cell + 1), f.x), f.y);
}

float billows(vec2 at) {
    float sum = 0.0, weight = 0.51;
    for (int octave = 0; octave < 5; ++octave) {
        sum += weight * value_noise(at);
        at = mat2(1.7, 1.3, -1.3, 1.7) * at + 7.0;
        weight *= 0.5;
    }
    return sum;
}

void main() {
    vec3 ray = direction_at(uv);
    float height = ray.y;
    if (water > 0.0 && height < 0.0) {
        // Waves tilt the mirrored ray; far ones are too small to see.
        vec2 on_sea = 5.0 * ray.xz / (0.03 - height);
        vec2 tilt = vec2(value_noise(on_sea), value_noise(mat2(1.7, 1.3, -1.3, 1.7) * on_sea)) - 0.5;
        ray = normalize(vec3(ray.x, -height * (1.0 + 0.5 * tilt.y + 0.4 * tilt.x), ray.z) + 0.1 * height * tilt.xyy);
    }

    float from_sun = distance(ray, sun); // About the angle.
    vec3 glow = sun_color * (0.3 * exp(-3.0 * from_sun) + 0.9 * exp(-14.0 * from_sun));
    float above = max(ray.y, 0.0);
    vec3 color = mix(zenith, horizon, pow(max(1.0 - above, 1e-6), 5.0)) + glow +
                 sun_color * 30.0 * (1.0 - smoothstep(0.014, 0.022, from_sun));

    if (clouds > 0.0 && ray.y > 0.0) {
        vec2 at = 1.9 * ray.xz / (ray.y + 0.16);
        float density = billows(at), edge = 0.72 - clouds * (0.5 + 0.3 * clouds * clouds);
        // A cloud is bright where it thins toward the sun, and dark where it is thick.
        float lit = clamp(0.55 + 4.0 * (density - billows(at + 0.15 * sun.xz)) - 1.2 * (density - edge), 0.0, 1.0);
        vec3 cloud = mix(0.42 * (zenith + horizon), horizon + 0.3 * sun_color + 2.0 * glow, lit);
        color = mix(color, cloud, smoothstep(edge, edge + 0.2, density) * smoothstep(0.0, 0.1, ray.y));
    }

    vec3 land = mix(ground, horizon + glow, 0.45 * exp(14.0 * min(height, 0.0)));
    land = mix(land, mix(ground, color, 0.22 + 0.45 * exp(5.0 * min(height, 0.0))), water);
    light = vec4(clamp(mix(land, color, smoothstep(mix(-0.03, -0.008, water), -0.005, height)), 0.0, 60000.0), 1.0);
}
