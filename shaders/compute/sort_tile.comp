#version 430
// The comparisons that stay within a tile, in shared memory: all of a tile's own sort if `first_run` is 2,
// and otherwise the end of the merge of runs of that length.
layout(local_size_x = 256) in;

#include "compute/common.glsl"
#include "compute/sort.glsl"

const uint tile_size = 2u * group_size;
shared uvec2 tile[tile_size];
uniform uint first_run;

void main() {
    uint base = group_index() * tile_size;
    for (uint i = gl_LocalInvocationIndex; i < tile_size; i += group_size)
        tile[i] = base + i < count ? keys[base + i] : uvec2(0xFFFFFFFFu);

    for (uint run = first_run; run <= max(first_run, tile_size); run *= 2u) {
        for (uint reach = min(run, tile_size) / 2u; reach > 0u; reach /= 2u) {
            memoryBarrierShared();
            barrier();
            uvec2 places = compared_places(gl_LocalInvocationIndex, run, reach);
            uvec2 a = tile[places.x], b = tile[places.y];
            if (precedes(b, a)) {
                tile[places.x] = b;
                tile[places.y] = a;
            }
        }
    }

    memoryBarrierShared();
    barrier();
    for (uint i = gl_LocalInvocationIndex; i < tile_size; i += group_size)
        if (base + i < count)
            keys[base + i] = tile[i];
}
