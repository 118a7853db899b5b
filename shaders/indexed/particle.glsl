// An emitter's particles have the indices from 0 up to `id_count`, in order of id and with no gaps. A back end
// defines `bool fetch(int index)`, which fills `attributes`, and returns false if the particle has been removed.
#include "constants"
#include "words.glsl"
#include "indexed/grid.glsl"

layout(std140, binding = 8) uniform Emitter {
    ivec3 ring; // The grid of `pingpong`'s state textures.
    uint step_number, first_id;
    int id_count, first_batch, batch_count;
};
layout(binding = 11) uniform WordBuffer copies;

uint attributes[attribute_count];
uint read_attribute(uint word_index) { return attributes[word_index]; }
uint read_copy(uint unused) { return fetch_word(copies, int(uintBitsToFloat(attributes[copy_attribute]))); }
