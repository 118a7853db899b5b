#version 330 core
// Halves an image's size with five bilinear taps, and keeps the light above the threshold.
layout(binding = 0) uniform sampler2D image;
layout(std140, binding = 0) uniform Pass { float exposure, threshold; };

in vec2 uv;
out vec4 frag_color;

vec3 tap(float x, float y) {
    vec3 color = clamp(texture(image, uv + vec2(x, y) / vec2(textureSize(image, 0))).rgb * exposure, 0.0, 60000.0);
    float brightness = max(color.r, max(color.g, color.b));
    return color * (max(brightness - threshold, 0.0) / max(brightness, 1e-6));
}

void main() {
    frag_color = vec4((4.0 * tap(0.0, 0.0) + tap(-1.0, -1.0) + tap(1.0, -1.0) + tap(-1.0, 1.0) + tap(1.0, 1.0)) / 8.0, 1.0);
}
