#include "compute/sites.glsl"

// After the kernel, for one site. Its first result is how many births it leads to.
void tell(uint region, uint sites, uint site, uint first_result) {
    if (results[first_result] == 0u)
        return;
    uint place = slot * sites + site, first_word = first_batch_word(region, sites, place);
    atomicOr(site_words[first_bit_word(region) + place / 32u], 1u << (place % 32u));
    for (uint word = 0u; word < batch_words; ++word)
        site_words[first_word + word] = results[first_result + word];
}
