// Where kernels tell of events. An event with n sites has n units of this buffer, starting at unit `region`:
// first a bit for each slot and site, then a batch for each.
layout(std430, binding = 7) buffer Sites { uint site_words[]; };

uint first_bit_word(uint region) { return region * (slots * batch_words + slots / 32u + 1u); }

uint first_batch_word(uint region, uint sites, uint place) {
    return first_bit_word(region) + sites * (slots / 32u + 1u) + place * batch_words;
}
