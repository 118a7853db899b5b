#version 430
// Counts the digits in each block of keys.
layout(local_size_x = 256) in;

#include "compute/common.glsl"
#include "compute/radix.glsl"

shared uint histogram[digits];

void main() {
    uint thread = gl_LocalInvocationIndex;
    histogram[thread] = 0u;
    memoryBarrierShared();
    barrier();
    for (uint i = block_start() + thread; i < min(block_start() + block_size, count); i += group_size)
        atomicAdd(histogram[digit_of(read_key(i))], 1u);
    memoryBarrierShared();
    barrier();
    histograms[gl_WorkGroupID.x * digits + thread] = histogram[thread];
}
