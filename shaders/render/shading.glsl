// Lights and materials, for fragment shaders. Positions and normals are in world space, normals have length 1
// and face the eye, and light is linear. Set by Frame::bind_lights and Frame::bind_material.
#include "render/camera.glsl"
#include "render/sky.glsl"

const int most_lamps = 8;
uniform vec3 ambient_above, ambient_below;
uniform int lamp_count;
uniform vec4 lamp_places[most_lamps]; // A position and its radius, or the way toward the light and 0.
uniform vec3 lamp_colors[most_lamps];
uniform float haze; // Halvings for each metre.

uniform sampler2D material_image;
uniform bool material_covers_all; // False for a mesh's own texture, which may cover only parts of it.
uniform vec3 material_tint, material_emission;
uniform float material_tiling, material_shine, material_reflection, material_roughness;
uniform float material_refraction; // 0 if it is not clear.

// The material's texture times a mesh's vertex colour (vec4(1) without a mesh), with straight alpha.
vec4 material_texel(vec2 uv, vec4 vertex_color) {
    vec4 texel = texture(material_image, uv * material_tiling);
    texel = mix(vec4(1.0), texel, material_covers_all ? 1.0 : vertex_color.a);
    return vec4(texel.rgb / max(texel.a, 1e-4) * vertex_color.rgb, texel.a);
}

vec3 ambient_light(vec3 normal) { return mix(ambient_below, ambient_above, 0.5 + 0.5 * normal.y); }

vec3 lamp_light(int lamp, vec3 position, out vec3 toward) {
    vec4 place = lamp_places[lamp];
    toward = place.xyz;
    if (place.w == 0.0)
        return lamp_colors[lamp];
    toward -= position;
    float squared = max(dot(toward, toward), 1e-12);
    toward *= inversesqrt(squared);
    return lamp_colors[lamp] / max(squared, place.w * place.w);
}

// The light that falls on a matt surface; this needs no material. As `wrap` goes from 0 to 1, light reaches
// round to the far side, as it does in smoke.
vec3 diffuse_light(vec3 position, vec3 normal, float wrap) {
    vec3 light = ambient_light(normal), toward;
    for (int lamp = 0; lamp < lamp_count; ++lamp) {
        vec3 arriving = lamp_light(lamp, position, toward);
        light += arriving * max((dot(normal, toward) + wrap) / (1.0 + wrap), 0.0);
    }
    return light;
}

// The share of unpolarised light that a clear surface reflects, from the cosines outside and inside it.
float fresnel(float outside, float inside, float index) {
    float s = (outside - index * inside) / (outside + index * inside);
    float p = (index * outside - inside) / (index * outside + inside);
    return 0.5 * (s * s + p * p);
}

vec3 blurred_sky(vec3 direction) {
    return sky_light(direction, max(spread_of(direction), material_roughness * material_roughness));
}

// A ray is bent where it enters. In a ball it is bent again where it leaves, which needs only the normal.
vec3 through_glass(vec3 ray, vec3 normal, vec3 base, vec3 mirrored, bool is_ball) {
    vec3 bent = refract(ray, normal, 1.0 / material_refraction);
    float share = fresnel(max(-dot(ray, normal), 1e-4), -dot(bent, normal), material_refraction);
    // A chord meets the sphere at equal angles, so the second bend is the mirror image of the first.
    vec3 leaving = is_ball ? -reflect(ray, bent) : bent;
    return mix(base * blurred_sky(leaving), mirrored, share);
}

// `base` is the colour before the material's own: that of the texture, the mesh and the particle.
vec3 shade(vec3 position, vec3 normal, vec3 base, bool is_ball) {
    vec3 to_eye = toward_eye(position);
    base *= material_tint;

    // Blinn-Phong, scaled so that a smaller highlight is brighter.
    float exponent = exp2(2.0 + 8.0 * material_shine);
    vec3 diffuse = ambient_light(normal), highlights = vec3(0.0), toward;
    for (int lamp = 0; lamp < lamp_count; ++lamp) {
        vec3 arriving = lamp_light(lamp, position, toward);
        arriving *= max(dot(normal, toward), 0.0);
        diffuse += arriving;
        vec3 halfway = toward + to_eye;
        highlights += arriving * pow(max(dot(normal, halfway) / max(length(halfway), 1e-6), 1e-6), exponent);
    }
    vec3 light = base * diffuse;

    if (material_reflection > 0.0 || material_refraction > 0.0) {
        vec3 mirrored = blurred_sky(reflect(-to_eye, normal));
        if (material_refraction > 0.0)
            light = through_glass(-to_eye, normal, base, mirrored, is_ball);
        // Schlick's approximation, fading out for what barely reflects. Only metals tint what they mirror.
        float glancing = pow(clamp(1.0 - dot(normal, to_eye), 1e-6, 1.0), 5.0) * min(25.0 * material_reflection, 1.0);
        vec3 tint = mix(vec3(1.0), base, material_reflection * (1.0 - glancing));
        light = mix(light, mirrored * tint, mix(material_reflection, 1.0, glancing));
    }
    light += highlights * min(4.0 * material_shine, 1.0) * (exponent + 8.0) / 160.0 + base * material_emission;

    if (haze > 0.0) {
        float clear = exp2(-haze * length((view * vec4(position, 1.0)).xyz));
        light = mix(sky_light(normalize(vec3(-to_eye.x, max(-to_eye.y, 1e-4), -to_eye.z)), 0.02), light, clear);
    }
    return clamp(light, 0.0, 60000.0);
}

vec3 shade(vec3 position, vec3 normal, vec3 base) { return shade(position, normal, base, false); }
