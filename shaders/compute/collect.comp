#version 430
// Appends the spawn batches that a kernel wrote to an event's sites to the event's queue, in particle order.
layout(local_size_x = 256) in;

layout(std140, binding = 0) uniform Pass {
    uint region, site_count;
    uint max_batches; // The spawns of any further batches are counted, but the batches are not stored.
};

#include "constants"
#include "compute/common.glsl"
#include "compute/prefix_sum.glsl"
#include "compute/spawn_request.glsl"
#include "compute/event_sites.glsl"

void main() {
    uint words = (count * site_count + 31u) / 32u;
    uint words_per_thread = (words + group_size - 1u) / group_size;
    uint begin = gl_LocalInvocationIndex * words_per_thread, end = min(begin + words_per_thread, words);
    uint queued = batch_count, requested = requested_low;

    uint found = 0u, spawns = 0u;
    for (uint word = begin; word < end; ++word) {
        for (uint bits = site_words[first_bit_word(region) + word]; bits != 0u; bits &= bits - 1u) {
            ++found;
            spawns = capped_sum(spawns, site_words[first_batch_word(region, site_count, word * 32u + uint(findLSB(bits)))]);
        }
    }
    queued += exclusive_sum(found);
    requested = capped_sum(requested, exclusive_sum(spawns));

    for (uint word = begin; word < end; ++word) {
        for (uint bits = site_words[first_bit_word(region) + word]; bits != 0u; bits &= bits - 1u) {
            uint first_word = first_batch_word(region, site_count, word * 32u + uint(findLSB(bits)));
            for (uint i = 0u; i < batch_words && queued < max_batches; ++i)
                batches[queued * batch_words + i] = i == 0u ? requested : site_words[first_word + i];
            ++queued;
            requested = capped_sum(requested, site_words[first_word]);
        }
        site_words[first_bit_word(region) + word] = 0u;
    }

    // Every thread read these two before the barriers in exclusive_sum.
    if (gl_LocalInvocationIndex == group_size - 1u) {
        batch_count = min(queued, max_batches);
        requested_low = requested;
    }
}
