#version 430
// Sorts up to 512 keys in shared memory. This is Batcher's bitonic network, in the form where every comparison puts
// the smaller key first. The places past `count` hold the largest key, which such a network never moves.
layout(local_size_x = 256) in;

#include "compute/common.glsl"

layout(std430, binding = 3) buffer Keys { uvec2 keys[]; };

const uint tile_size = 2u * group_size;
shared uvec2 tile[tile_size];

void main() {
    uint thread = gl_LocalInvocationIndex;
    for (uint i = thread; i < tile_size; i += group_size)
        tile[i] = i < count ? keys[i] : uvec2(0xFFFFFFFFu);

    for (uint run = 2u; run <= tile_size; run *= 2u) {
        for (uint stride = run / 2u; stride > 0u; stride /= 2u) {
            memoryBarrierShared();
            barrier();
            uint low = 2u * thread - (thread & (stride - 1u)), high = low ^ (2u * stride == run ? run - 1u : stride);
            uvec2 a = tile[low], b = tile[high];
            if (b.x < a.x || (b.x == a.x && b.y < a.y)) {
                tile[low] = b;
                tile[high] = a;
            }
        }
    }

    memoryBarrierShared();
    barrier();
    for (uint i = thread; i < count; i += group_size)
        keys[i] = tile[i];
}
