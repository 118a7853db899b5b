#version 430
// Moves each key behind all keys with a lower digit, and behind the earlier keys with the same digit.
layout(local_size_x = 256) in;

#include "compute/common.glsl"
#include "compute/prefix_sum.glsl"
#include "compute/radix.glsl"

const uint mask_words = group_size / 32u;
shared uint next_index[digits];
shared uint holders[mask_words * digits]; // For each digit, one bit for each thread whose key has that digit.

void main() {
    uint thread = gl_LocalInvocationIndex, total = 0u, in_earlier_blocks = 0u;
    for (uint block = 0u; block < gl_NumWorkGroups.x; ++block) {
        in_earlier_blocks = block == gl_WorkGroupID.x ? total : in_earlier_blocks;
        total += histograms[block * digits + thread];
    }
    next_index[thread] = exclusive_sum(total) + in_earlier_blocks;
    for (uint word = 0u; word < mask_words; ++word)
        holders[word * digits + thread] = 0u;

    for (uint offset = 0u; offset < block_size; offset += group_size) {
        uint index = block_start() + offset + thread;
        uvec2 key = index < count ? read_key(index) : uvec2(0u);
        uint digit = digit_of(key), own_word = thread / 32u, own_bit = 1u << (thread % 32u);
        memoryBarrierShared();
        barrier();
        if (index < count)
            atomicOr(holders[own_word * digits + digit], own_bit);
        memoryBarrierShared();
        barrier();
        if (index < count) {
            int rank = bitCount(holders[own_word * digits + digit] & (own_bit - 1u));
            for (uint word = 0u; word < own_word; ++word)
                rank += bitCount(holders[word * digits + digit]);
            write_key(next_index[digit] + uint(rank), key);
        }
        barrier();
        for (uint word = 0u; word < mask_words; ++word) {
            next_index[thread] += uint(bitCount(holders[word * digits + thread]));
            holders[word * digits + thread] = 0u;
        }
    }
}
