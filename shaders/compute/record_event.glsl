#include "compute/event_sites.glsl"

// Call this after the kernel, for each site. The site's first result is the number of particles to spawn.
void record_event(uint region, uint sites, uint site, uint first_result) {
    if (results[first_result] == 0u)
        return;
    uint index = slot * sites + site, first_word = first_batch_word(region, sites, index);
    atomicOr(site_words[first_bit_word(region) + index / 32u], 1u << (index % 32u));
    for (uint word = 0u; word < batch_words; ++word)
        site_words[first_word + word] = results[first_result + word];
}
