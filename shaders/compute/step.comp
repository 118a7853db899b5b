#version 430
// Steps each particle in place. With COMPACTS, it writes each survivor to its new slot in the other buffer.
layout(local_size_x = 256) in;

#include "constants"
#include "compute/common.glsl"
#include "compute/particles.glsl"
#include "compute/deaths.glsl"
#include "compute/survivors.glsl"
#include "compute/parents.glsl"

layout(std430, binding = 5) readonly buffer Sums { uint sums[]; };

uint read_sum(uint index) { return sums[index * slots + slot]; }
uint read_copy(uint unused) { return value_of_copy(read_attribute(copy_attribute)); }

#include "kernel"
#include "compute/record_event.glsl"

void main() {
    slot = thread_index();
#if COMPACTS
    uint next_slot;
    if (!find_next_slot(next_slot))
        return;
    find_parent(read_attribute(parent_id_attribute));
    run_kernel();
    slot = next_slot;
    for (uint i = 0u; i < attribute_count; ++i)
        next_state[i * slots + slot] = results[i];
#else
    if (slot >= count)
        return;
    find_parent(read_attribute(parent_id_attribute));
    run_kernel();
    for (uint i = 0u; i < attribute_count; ++i)
        state[i * slots + slot] = results[i];
#endif
    if (results[attribute_count] == 0u)
        mark_dead(slot);
    RECORD_EVENTS
}
