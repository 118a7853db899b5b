#version 330 core
// Draws one face of a procedural sky: a gradient, a sun, a layer of clouds, and ground or water.
#include "render/cube_face.glsl"

// This matches ProceduralSkyUniforms in render/sky_map.cpp.
layout(std140, binding = 3) uniform ProceduralSky {
    vec3 zenith;
    float clouds;
    vec3 horizon;
    float water;
    vec3 ground, sun, sun_color;
};

in vec2 uv;
out vec4 frag_color;

// Integer arithmetic gives the same clouds on every driver.
float hash(ivec2 cell) {
    uint bits = uint(cell.x) * 0x9e3779b1u ^ uint(cell.y) * 0x85ebca77u;
    bits = (bits ^ (bits >> 15)) * 0x2c1b3c6du;
    return float((bits ^ (bits >> 13)) & 0xffffu) / 65535.0;
}

float value_noise(vec2 point) {
    ivec2 cell = ivec2(floor(point));
    vec2 f = smoothstep(0.0, 1.0, fract(point));
    return mix(mix(hash(cell), hash(cell + ivec2(1, 0)), f.x), mix(hash(cell + ivec2(0, 1)), hash(cell + 1), f.x), f.y);
}

float fractal_noise(vec2 point) {
    float sum = 0.0, weight = 0.51;
    for (int octave = 0; octave < 5; ++octave) {
        sum += weight * value_noise(point);
        point = mat2(1.7, 1.3, -1.3, 1.7) * point + 7.0;
        weight *= 0.5;
    }
    return sum;
}

void main() {
    vec3 ray = direction_at(uv);
    float height = ray.y;
    if (water > 0.0 && height < 0.0) {
        // Waves tilt the reflected ray. Distant waves are too small to see.
        vec2 on_sea = 5.0 * ray.xz / (0.03 - height);
        vec2 tilt = vec2(value_noise(on_sea), value_noise(mat2(1.7, 1.3, -1.3, 1.7) * on_sea)) - 0.5;
        ray = normalize(vec3(ray.x, -height * (1.0 + 0.5 * tilt.y + 0.4 * tilt.x), ray.z) + 0.1 * height * tilt.xyy);
    }

    float from_sun = distance(ray, sun); // Approximately the angle, in radians.
    vec3 glow = sun_color * (0.3 * exp(-3.0 * from_sun) + 0.9 * exp(-14.0 * from_sun));
    float above = max(ray.y, 0.0);
    vec3 color = mix(zenith, horizon, pow(max(1.0 - above, 1e-6), 5.0)) + glow +
                 sun_color * 30.0 * (1.0 - smoothstep(0.014, 0.022, from_sun));

    if (clouds > 0.0 && ray.y > 0.0) {
        vec2 point = 1.9 * ray.xz / (ray.y + 0.16);
        float density = fractal_noise(point), edge = 0.72 - clouds * (0.5 + 0.3 * clouds * clouds);
        // A cloud is bright where it thins toward the sun, and dark where it is thick.
        float lit = clamp(0.55 + 4.0 * (density - fractal_noise(point + 0.15 * sun.xz)) - 1.2 * (density - edge), 0.0, 1.0);
        vec3 cloud = mix(0.42 * (zenith + horizon), horizon + 0.3 * sun_color + 2.0 * glow, lit);
        color = mix(color, cloud, smoothstep(edge, edge + 0.2, density) * smoothstep(0.0, 0.1, ray.y));
    }

    vec3 land = mix(ground, horizon + glow, 0.45 * exp(14.0 * min(height, 0.0)));
    land = mix(land, mix(ground, color, 0.22 + 0.45 * exp(5.0 * min(height, 0.0))), water);
    frag_color = vec4(clamp(mix(land, color, smoothstep(mix(-0.03, -0.008, water), -0.005, height)), 0.0, 60000.0), 1.0);
}
