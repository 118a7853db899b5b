#version 430
// Before a step: counts the dead ahead of every 32 slots, which tells each survivor its new slot.
layout(local_size_x = 256) in;

#include "compute/common.glsl"
#include "compute/deaths.glsl"
#include "compute/prefix_sum.glsl"

layout(std430, binding = 4) writeonly buffer Ranks { uvec2 ranks[]; }; // The dead bits, and the dead before them.

void main() {
    uint words = (count + 31u) / 32u;
    uint share = (words + group_size - 1u) / group_size;
    uint begin = gl_LocalInvocationIndex * share, end = min(begin + share, words);

    uint dead_here = 0u;
    for (uint word = begin; word < end; ++word)
        dead_here += uint(bitCount(dead_bits[word]));
    uint dead_before = sum_before(dead_here);
    for (uint word = begin; word < end; ++word) {
        uint bits = dead_bits[word];
        ranks[word] = uvec2(bits, dead_before);
        dead_before += uint(bitCount(bits));
        dead_bits[word] = 0u;
    }

    // Every thread has read `count` before the barriers of the sum.
    if (gl_LocalInvocationIndex == 0u) {
        stepped = count;
        step_groups = groups;
        set_count(count - dead);
        dead = 0u;
    }
}
