#version 430
// Pairs each particle with a range of the others, one tile of shared memory at a time.
// Nyland, Harris and Prins 2007, "Fast N-body simulation with CUDA", in GPU Gems 3.
layout(local_size_x = 256) in;

#include "constants"
#include "compute/common.glsl"
#include "compute/particles.glsl"
#include "compute/published.glsl"

layout(std140, binding = 0) uniform Pass { uint first_other, others; };
shared uint tile[published_count * group_size];
uint in_tile;

uint read_other(uint index) { return tile[in_tile * published_count + index]; }

#include "compute/pairs.glsl"

void main() {
    // Threads past the last particle still help to load the tiles.
    slot = min(thread_index(), count - 1u);
    begin_sums(first_other == 0u);
    uint end = min(first_other + others, count);
    for (uint first = first_other; first < end; first += group_size) {
        barrier();
        for (uint i = 0u; i < published_count; ++i)
            tile[gl_LocalInvocationIndex * published_count + i] = published_by(min(first + gl_LocalInvocationIndex, end - 1u), i);
        memoryBarrierShared();
        barrier();
        for (in_tile = 0u; in_tile < min(group_size, end - first); ++in_tile)
            add_pair();
    }
    if (thread_index() < count)
        end_sums();
}
