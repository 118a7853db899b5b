// The pingpong back end: attribute i is channel i - 1 of the layers of `state`. The id follows from the place.
#include "indexed/particle.glsl"

uniform sampler2DArray state;
uniform ivec3 ring;
uniform uint step_number;

// The dying died in the last step, and a frame before its end may still show them.
const uint gone = 0u, living = 1u, dying = 2u;
uint status;

// The first channel holds the status and the low 30 bits of the step of birth. A float texture may flush
// subnormal numbers and change what is not a number, so the word is mapped onto ordinary floats.
uint stamp_of(uint new_status, uint birth_step) {
    uint word = new_status << 30 | (birth_step & 0x3FFFFFFFu);
    return word << 31 | ((word >> 1) + 0x10000000u);
}
uint word_of(uint stamp) { return (stamp - 0x10000000u) << 1 | stamp >> 31; }
uvec4 layer_at(int place, uint layer) { return floatBitsToUint(texelFetch(state, ivec3(texel_of(ring, place), layer), 0)); }

bool fetch(int place) {
    for (uint first = 1u; first < attribute_count; first += 4u) {
        uvec4 channels = layer_at(place, first / 4u);
        for (uint i = 0u; i < 4u; ++i)
            if (first + i < attribute_count)
                attributes[min(first + i, attribute_count - 1u)] = channels[i];
    }
    uint word = word_of(attributes[1]);
    status = word >> 30;
    attributes[0] = first_id + uint(place);
    attributes[1] = step_number - ((step_number - word) & 0x3FFFFFFFu);
    return status != gone;
}
