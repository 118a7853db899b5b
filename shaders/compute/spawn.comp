#version 430
// Spawns the admitted particles.
layout(local_size_x = 256) in;

#include "constants"
#include "compute/common.glsl"
#include "compute/particles.glsl"
#include "compute/deaths.glsl"
#include "compute/spawn_request.glsl"
#include "compute/parents.glsl"

uint ordinal, batch_start; // This thread's rank among the spawns, and the first word of its batch.

uint read_spawn(uint index) {
    if (index == spawn_id)
        return next_id - admitted + ordinal;
    return index == spawn_number ? ordinal - batches[batch_start] : batches[batch_start + index];
}

uint read_copy(uint unused) { return value_of_copy(read_spawn(spawn_copy)); }

#include "kernel"
#include "compute/record_event.glsl"

void main() {
    ordinal = thread_index();
    if (ordinal >= admitted)
        return;
    slot = count - admitted + ordinal;

    uint low = 0u, high = batch_count;
    while (high - low > 1u) {
        uint middle = (low + high) / 2u;
        if (batches[middle * batch_words] <= ordinal)
            low = middle;
        else
            high = middle;
    }
    batch_start = low * batch_words;

    find_parent(read_spawn(spawn_parent_id));
    run_kernel();
    for (uint i = 0u; i < attribute_count; ++i)
        state[i * slots + slot] = results[i];
    if (results[attribute_count] == 0u)
        mark_dead(slot);
    RECORD_EVENTS
}
