#version 430
// Makes the comparisons that stay within a tile, in shared memory. If `first_run` is 2, this sorts the whole
// tile. Otherwise it finishes the merge of runs of that length.
layout(local_size_x = 256) in;

#include "compute/common.glsl"
#include "compute/sort.glsl"

const uint tile_size = 2u * group_size;
shared uvec2 tile[tile_size];
layout(std140, binding = 0) uniform Pass { uint first_run; };

void main() {
    uint base = group_index() * tile_size;
    for (uint i = gl_LocalInvocationIndex; i < tile_size; i += group_size)
        tile[i] = base + i < count ? keys[base + i] : uvec2(0xFFFFFFFFu);

    for (uint run = first_run; run <= max(first_run, tile_size); run *= 2u) {
        for (uint stride = min(run, tile_size) / 2u; stride > 0u; stride /= 2u) {
            memoryBarrierShared();
            barrier();
            uvec2 indices = compared_indices(gl_LocalInvocationIndex, run, stride);
            uvec2 a = tile[indices.x], b = tile[indices.y];
            if (precedes(b, a)) {
                tile[indices.x] = b;
                tile[indices.y] = a;
            }
        }
    }

    memoryBarrierShared();
    barrier();
    for (uint i = gl_LocalInvocationIndex; i < tile_size; i += group_size)
        if (base + i < count)
            keys[base + i] = tile[i];
}
