// Lights and the sky, for fragment shaders. Positions and normals are in world space, normals have length 1 and
// face the camera, and colours are linear.
#include "render/camera.glsl"

const int max_lights = 8;

// This matches LightingUniforms in draw/environment.hpp.
layout(std140, binding = 2) uniform Lighting {
    vec4 light_positions[max_lights]; // A point light's position and radius, or the direction to a light and 0.
    vec3 light_colors[max_lights];
    mat3 sky_from_world;
    vec3 ambient_above;
    float sky_intensity;
    vec3 ambient_below;
    float sky_size; // Texels on a side.
    vec3 ambient_up;
    float haze; // How many times each metre halves the visibility.
    int light_count;
};

// This matches ParticleLightUniforms in draw/light_binder.cpp. Each light is its position and radius, and then its
// colour and range.
layout(std140, binding = 10) uniform ParticleLights {
    vec4 particle_lights[128];
    int particle_light_count;
};
layout(binding = 9) uniform samplerCube sky_map;

#ifdef INSTANCE_LIGHTS
// The draw has instances with different lights: see Environment::append_lights.
#include "words.glsl"
layout(binding = 13) uniform WordBuffer streams;
flat in int first_light_word;

vec4 instance_vector(int index) {
    int first = first_light_word + 4 * index;
    return uintBitsToFloat(uvec4(fetch_word(streams, first), fetch_word(streams, first + 1), fetch_word(streams, first + 2),
                                 fetch_word(streams, first + 3)));
}
vec3 ambient_axis() { return instance_vector(0).xyz; }
vec4 light_position(int i) { return instance_vector(1 + 2 * i); }
vec3 light_color(int i) { return instance_vector(2 + 2 * i).rgb; }
#else
vec3 ambient_axis() { return ambient_up; }
vec4 light_position(int i) { return light_positions[i]; }
vec3 light_color(int i) { return light_colors[i]; }
#endif

// Returns the light from a direction, blurred over `angle` radians. Without a sky, it is the background colour.
vec3 sample_sky(vec3 direction, float angle) {
    vec3 in_map = sky_from_world * direction * vec3(1.0, 1.0, -1.0);
    return textureLod(sky_map, in_map, log2(max(0.5 * angle * sky_size, 1.0))).rgb * sky_intensity;
}

// Returns the radians by which a unit direction changes across this pixel.
float pixel_angle(vec3 direction) { return max(length(dFdx(direction)), length(dFdy(direction))); }

vec3 ambient_light(vec3 normal) { return mix(ambient_below, ambient_above, 0.5 + 0.5 * dot(normal, ambient_axis())); }

int all_lights() { return light_count + particle_light_count; }

// Returns the light that reaches a position from light i, and sets `toward` to the direction to that light.
vec3 incoming_light(int i, vec3 position, out vec3 toward) {
    int first = 2 * (i - light_count);
    vec4 light = first < 0 ? light_position(i) : particle_lights[first];
    vec4 color_and_range = first < 0 ? vec4(light_color(i), 0.0) : particle_lights[first + 1];
    toward = light.xyz;
    if (light.w == 0.0)
        return color_and_range.rgb;
    toward -= position;
    float squared = max(dot(toward, toward), 1e-12);
    toward *= inversesqrt(squared);
    // The window of Karis, "Real Shading in Unreal Engine 4", 2013, equation 9.
    float reached = color_and_range.w > 0.0 ? min(squared / (color_and_range.w * color_and_range.w), 1.0) : 0.0;
    float window = 1.0 - reached * reached;
    return color_and_range.rgb * (window * window / max(squared, light.w * light.w));
}

// Lambertian lighting. As `wrap` goes from 0 to 1, light wraps around to the far side, as it does in smoke.
vec3 diffuse_light(vec3 position, vec3 normal, float wrap) {
    vec3 light = ambient_light(normal), toward;
    for (int i = 0; i < all_lights(); ++i) {
        vec3 arriving = incoming_light(i, position, toward);
        light += arriving * max((dot(normal, toward) + wrap) / (1.0 + wrap), 0.0);
    }
    return light;
}
