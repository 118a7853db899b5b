#version 430
// Copies the first particles of a draw that is sorted by brightness into ParticleLights, and zeroes the rest.
layout(local_size_x = 256) in;

#include "constants"
#include "compute/common.glsl"

layout(std430, binding = 2) readonly buffer Streams { uint streams[]; };
layout(std430, binding = 3) readonly buffer Keys { uvec2 keys[]; };
layout(std430, binding = 4) writeonly buffer Lights { uint lights[]; };
layout(std140, binding = 0) uniform Pass { uint max_lights; };

void main() {
    const uint words = uint(light_streams.length());
    uint rank = gl_LocalInvocationIndex;
    for (uint word = 0u; word < words && rank < max_lights; ++word)
        lights[rank * words + word] = rank < count ? streams[light_streams[word] * slots + keys[rank].y] : 0u;
}
