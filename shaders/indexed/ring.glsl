// The pingpong back end: attribute i is channel i - 1 of the layers of `state`. The id follows from the index.
#include "indexed/particle.glsl"

layout(binding = 13) uniform sampler2DArray state;

// A dying particle died in the last step. A frame before the end of that step may still show it.
const uint gone = 0u, living = 1u, dying = 2u;
uint status;

// The first channel holds the status and the low 30 bits of the spawn step. A float texture may flush
// subnormal numbers and change NaNs, so the word is mapped onto ordinary floats.
uint stamp_of(uint new_status, uint spawn_step) {
    uint word = new_status << 30 | (spawn_step & 0x3FFFFFFFu);
    return word << 31 | ((word >> 1) + 0x10000000u);
}
uint word_of(uint stamp) { return (stamp - 0x10000000u) << 1 | stamp >> 31; }
uvec4 layer_at(int index, uint layer) { return floatBitsToUint(texelFetch(state, ivec3(texel_of(ring, index), layer), 0)); }

bool fetch(int index) {
    for (uint first = 1u; first < attribute_count; first += 4u) {
        uvec4 channels = layer_at(index, first / 4u);
        for (uint i = 0u; i < 4u; ++i)
            if (first + i < attribute_count)
                attributes[min(first + i, attribute_count - 1u)] = channels[i];
    }
    uint word = word_of(attributes[1]);
    status = word >> 30;
    attributes[0] = first_id + uint(index);
    attributes[1] = step_number - ((step_number - word) & 0x3FFFFFFFu);
    return status != gone;
}
