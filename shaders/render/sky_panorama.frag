#version 330 core
// Draws one face of the sky from an equirectangular image.
#include "render/cube_face.glsl"

layout(binding = 0) uniform sampler2D panorama;

in vec2 uv;
out vec4 frag_color;

const float pi = 3.14159265;

void main() {
    vec3 ray = direction_at(uv);
    float longitude = ray.xz == vec2(0.0) ? 0.0 : atan(ray.x, -ray.z);
    vec2 coordinates = vec2(0.5 + longitude / (2.0 * pi), acos(clamp(ray.y, -1.0, 1.0)) / pi);
    // The mipmap level comes from the ray, because the coordinates are discontinuous where the image wraps.
    float texels = length(dFdx(ray)) * float(textureSize(panorama, 0).x) / (2.0 * pi);
    frag_color = vec4(textureLod(panorama, coordinates, log2(max(texels, 1.0))).rgb, 1.0);
}
