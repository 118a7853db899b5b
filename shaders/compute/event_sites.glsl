// Kernels record events here. A site is a point in a kernel where an event can happen. An event with n sites has
// n units of this buffer, from unit `region` on: first a bit for each slot and site, then a spawn batch for each.
layout(std430, binding = 7) buffer Sites { uint site_words[]; };

uint first_bit_word(uint region) { return region * (slots * batch_words + slots / 32u + 1u); }

uint first_batch_word(uint region, uint sites, uint index) {
    return first_bit_word(region) + sites * (slots / 32u + 1u) + index * batch_words;
}
