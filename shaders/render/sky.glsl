// Set by Frame::bind_lights.
uniform samplerCube sky_map;
uniform mat3 sky_from_world;
uniform float sky_intensity, sky_side;

// The light from a direction, blurred over `spread` radians. Without a sky, the background's colour.
vec3 sky_light(vec3 direction, float spread) {
    vec3 in_map = sky_from_world * direction * vec3(1.0, 1.0, -1.0);
    return textureLod(sky_map, in_map, log2(max(0.5 * spread * sky_side, 1.0))).rgb * sky_intensity;
}

// The radians that a pixel spans.
float spread_of(vec3 unit_direction) {
    return max(length(dFdx(unit_direction)), length(dFdy(unit_direction)));
}
