// Shades a surface with a material, in a fragment shader.
#include "render/lighting.glsl"

// This matches MaterialUniforms in draw/draw_device.cpp.
layout(std140, binding = 3) uniform Material {
    vec3 material_color;
    float material_tiling;
    vec3 material_emission;
    float material_shine, material_reflection, material_roughness;
    float material_refraction; // 0 unless the surface is transparent.
    bool material_covers_all;  // False for a mesh's own texture, which may cover only parts of the mesh.
};
layout(binding = 8) uniform sampler2D material_image;

// Returns the material's texture times the vertex colour, with straight alpha. Without a mesh, pass vec4(1).
vec4 material_texel(vec2 uv, vec4 vertex_color) {
    vec4 texel = texture(material_image, uv * material_tiling);
    texel = mix(vec4(1.0), texel, material_covers_all ? 1.0 : vertex_color.a);
    return vec4(texel.rgb / max(texel.a, 1e-4) * vertex_color.rgb, texel.a);
}

// The Fresnel equations: returns the reflectance for unpolarised light, from the cosines outside and inside.
float fresnel(float outside, float inside, float index) {
    float s = (outside - index * inside) / (outside + index * inside);
    float p = (index * outside - inside) / (index * outside + inside);
    return 0.5 * (s * s + p * p);
}

vec3 blurred_sky(vec3 direction) {
    return sample_sky(direction, max(pixel_angle(direction), material_roughness * material_roughness));
}

// Refracts the ray where it enters. In a sphere it is refracted again where it leaves, which needs only the normal.
vec3 through_glass(vec3 ray, vec3 normal, vec3 base, vec3 reflected, bool is_sphere) {
    vec3 refracted = refract(ray, normal, 1.0 / material_refraction);
    float reflectance = fresnel(max(-dot(ray, normal), 1e-4), -dot(refracted, normal), material_refraction);
    // A chord meets the sphere at equal angles, so the second refraction is the mirror image of the first.
    vec3 leaving = is_sphere ? -reflect(ray, refracted) : refracted;
    return mix(base * blurred_sky(leaving), reflected, reflectance);
}

// `base` is the product of the texture's, the mesh's and the particle's colours.
vec3 shade(vec3 position, vec3 normal, vec3 base, bool is_sphere) {
    vec3 to_eye = direction_to_eye(position);
    base *= material_color;

    // Blinn-Phong highlights (Blinn 1977), scaled so that a smaller highlight is brighter.
    float exponent = exp2(2.0 + 8.0 * material_shine);
    vec3 diffuse = ambient_light(normal), highlights = vec3(0.0), toward;
    for (int i = 0; i < all_lights(); ++i) {
        vec3 arriving = incoming_light(i, position, toward);
        arriving *= max(dot(normal, toward), 0.0);
        diffuse += arriving;
        vec3 halfway = toward + to_eye;
        highlights += arriving * pow(max(dot(normal, halfway) / max(length(halfway), 1e-6), 1e-6), exponent);
    }
    vec3 light = base * diffuse;

    if (material_reflection > 0.0 || material_refraction > 0.0) {
        vec3 reflected = blurred_sky(reflect(-to_eye, normal));
        if (material_refraction > 0.0)
            light = through_glass(-to_eye, normal, base, reflected, is_sphere);
        // Schlick's approximation (1994), faded out for weak reflections. Only metals tint their reflections.
        float glancing = pow(clamp(1.0 - dot(normal, to_eye), 1e-6, 1.0), 5.0) * min(25.0 * material_reflection, 1.0);
        vec3 tint = mix(vec3(1.0), base, material_reflection * (1.0 - glancing));
        light = mix(light, reflected * tint, mix(material_reflection, 1.0, glancing));
    }
    light += highlights * min(4.0 * material_shine, 1.0) * (exponent + 8.0) / 160.0 + base * material_emission;

    if (haze > 0.0) {
        float visibility = exp2(-haze * length((view * vec4(position, 1.0)).xyz));
        light = mix(sample_sky(normalize(vec3(-to_eye.x, max(-to_eye.y, 1e-4), -to_eye.z)), 0.02), light, visibility);
    }
    return clamp(light, 0.0, 60000.0);
}
