#version 330 core
// Linear light to sRGB (IEC 61966-2-1).
uniform sampler2D image;

out vec4 encoded;

void main() {
    vec3 light = clamp(texelFetch(image, ivec2(gl_FragCoord.xy), 0).rgb, 0.0, 1.0);
    encoded = vec4(mix(1.055 * pow(light, vec3(1.0 / 2.4)) - 0.055, 12.92 * light, lessThanEqual(light, vec3(0.0031308))), 1.0);
}
