#version 330 core
// Halves a picture with five bilinear taps, keeping the light above the threshold.
uniform sampler2D image;
uniform float exposure, threshold;

in vec2 uv;
out vec4 light;

vec3 tap(float x, float y) {
    vec3 seen = clamp(texture(image, uv + vec2(x, y) / vec2(textureSize(image, 0))).rgb * exposure, 0.0, 60000.0);
    float level = max(seen.r, max(seen.g, seen.b));
    return seen * (max(level - threshold, 0.0) / max(level, 1e-6));
}

void main() {
    light = vec4((4.0 * tap(0.0, 0.0) + tap(-1.0, -1.0) + tap(1.0, -1.0) + tap(-1.0, 1.0) + tap(1.0, 1.0)) / 8.0, 1.0);
}
