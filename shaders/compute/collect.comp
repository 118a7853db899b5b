#version 430
// Appends the batches that a kernel has left at an event's sites to its queue, in the order of the slots.
layout(local_size_x = 256) in;

uniform uint slots, region, site_count;
uniform uint room; // Batches past it are counted, and not kept.

#include "constants"
#include "compute/common.glsl"
#include "compute/prefix_sum.glsl"
#include "compute/births.glsl"
#include "compute/sites.glsl"

void main() {
    uint words = (count * site_count + 31u) / 32u;
    uint share = (words + group_size - 1u) / group_size;
    uint begin = gl_LocalInvocationIndex * share, end = min(begin + share, words);
    uint queued = batch_count, asked = asked_low;

    uint found = 0u, births = 0u;
    for (uint word = begin; word < end; ++word) {
        for (uint bits = site_words[first_bit_word(region) + word]; bits != 0u; bits &= bits - 1u) {
            ++found;
            births = capped_sum(births, site_words[first_batch_word(region, site_count, word * 32u + uint(findLSB(bits)))]);
        }
    }
    queued += sum_before(found);
    asked = capped_sum(asked, sum_before(births));

    for (uint word = begin; word < end; ++word) {
        for (uint bits = site_words[first_bit_word(region) + word]; bits != 0u; bits &= bits - 1u) {
            uint first_word = first_batch_word(region, site_count, word * 32u + uint(findLSB(bits)));
            for (uint i = 0u; i < batch_words && queued < room; ++i)
                batches[queued * batch_words + i] = i == 0u ? asked : site_words[first_word + i];
            ++queued;
            asked = capped_sum(asked, site_words[first_word]);
        }
        site_words[first_bit_word(region) + word] = 0u;
    }

    // Every thread has read these before the barriers of the sums.
    if (gl_LocalInvocationIndex == group_size - 1u) {
        batch_count = min(queued, room);
        asked_low = asked;
    }
}
