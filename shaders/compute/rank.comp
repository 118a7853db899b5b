#version 430
// Runs before a step. It counts the dead particles before each run of 32 slots, which gives each survivor its
// new slot.
layout(local_size_x = 256) in;

#include "compute/common.glsl"
#include "compute/deaths.glsl"
#include "compute/prefix_sum.glsl"

layout(std430, binding = 4) writeonly buffer Ranks { uvec2 ranks[]; }; // A word of dead bits, and the count before it.

void main() {
    uint words = (count + 31u) / 32u;
    uint words_per_thread = (words + group_size - 1u) / group_size;
    uint begin = gl_LocalInvocationIndex * words_per_thread, end = min(begin + words_per_thread, words);

    uint dead_here = 0u;
    for (uint word = begin; word < end; ++word)
        dead_here += uint(bitCount(dead_bits[word]));
    uint dead_before = exclusive_sum(dead_here);
    for (uint word = begin; word < end; ++word) {
        uint bits = dead_bits[word];
        ranks[word] = uvec2(bits, dead_before);
        dead_before += uint(bitCount(bits));
        dead_bits[word] = 0u;
    }

    // Every thread read `count` before the barriers in exclusive_sum.
    if (gl_LocalInvocationIndex == 0u) {
        stepped = count;
        step_groups = groups;
        set_count(count - dead);
        dead = 0u;
    }
}
