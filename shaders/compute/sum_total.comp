#version 430
// Sums each published value over all particles, in one group, and gives every particle the totals.
layout(local_size_x = 256) in;

#include "constants"
#include "compute/common.glsl"
#include "compute/particles.glsl"
#include "compute/published.glsl"

layout(std430, binding = 5) writeonly buffer Sums { float sums[]; };
shared float partial_totals[group_size];

void main() {
    uint thread = gl_LocalInvocationIndex;
    for (uint sum = 0u; sum < sum_count; ++sum) {
        float total = 0.0;
        for (uint i = thread; i < count; i += group_size)
            total += uintBitsToFloat(published_by(i, sum));
        barrier();
        partial_totals[thread] = total;
        for (uint width = group_size / 2u; width > 0u; width /= 2u) {
            memoryBarrierShared();
            barrier();
            if (thread < width)
                partial_totals[thread] += partial_totals[thread + width];
        }
        memoryBarrierShared();
        barrier();
        for (uint i = thread; i < count; i += group_size)
            sums[(first_sum + sum) * slots + i] = partial_totals[0];
    }
}
