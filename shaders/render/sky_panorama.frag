#version 330 core
// One face of the sky, from an equirectangular image.
#include "render/cube_face.glsl"

uniform sampler2D panorama;

in vec2 uv;
out vec4 light;

const float pi = 3.14159265;

void main() {
    vec3 ray = direction_at(uv);
    float longitude = ray.xz == vec2(0.0) ? 0.0 : atan(ray.x, -ray.z);
    vec2 at = vec2(0.5 + longitude / (2.0 * pi), acos(clamp(ray.y, -1.0, 1.0)) / pi);
    // The level comes from the ray, since `at` jumps where the image's ends meet.
    float texels = length(dFdx(ray)) * float(textureSize(panorama, 0).x) / (2.0 * pi);
    light = vec4(textureLod(panorama, at, log2(max(texels, 1.0))).rgb, 1.0);
}
