#version 430
// Gives birth to the admitted particles.
layout(local_size_x = 256) in;

#include "constants"
#include "compute/common.glsl"
#include "compute/particles.glsl"
#include "compute/deaths.glsl"
#include "compute/births.glsl"

layout(std430, binding = 2) readonly buffer Table { float table[]; };

uint birth, batch_start;

uint read_birth(uint index) {
    if (index == birth_id)
        return next_id - admitted + birth;
    return index == birth_number ? birth - batches[batch_start] : batches[batch_start + index];
}

float read_table(uint place) { return table[place]; }
uint read_copy(uint unused) { return value_of_copy(read_birth(birth_copy)); }

#include "kernel"
#include "compute/tell.glsl"

void main() {
    birth = thread_index();
    if (birth >= admitted)
        return;
    slot = count - admitted + birth;

    uint low = 0u, high = batch_count;
    while (high - low > 1u) {
        uint middle = (low + high) / 2u;
        if (batches[middle * batch_words] <= birth)
            low = middle;
        else
            high = middle;
    }
    batch_start = low * batch_words;

    run_kernel();
    for (uint i = 0u; i < attribute_count; ++i)
        state[i * slots + slot] = results[i];
    if (results[attribute_count] == 0u)
        mark_dead(slot);
    TELL_OF_EVENTS
}
