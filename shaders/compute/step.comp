#version 430
// Steps each survivor and writes it to its new slot in the other buffer.
layout(local_size_x = 256) in;

#include "constants"
#include "compute/common.glsl"
#include "compute/particles.glsl"
#include "compute/deaths.glsl"

layout(std430, binding = 2) writeonly buffer NextState { uint next_state[]; };
layout(std430, binding = 4) readonly buffer Ranks { uvec2 ranks[]; };

uint read_copy(uint unused) { return value_of_copy(read_attribute(copy_attribute)); }

#include "kernel"

void main() {
    slot = thread_index();
    if (slot >= stepped)
        return;
    uvec2 rank = ranks[slot >> 5];
    uint bit = 1u << (slot & 31u);
    if ((rank.x & bit) != 0u)
        return;
    uint next_slot = slot - rank.y - uint(bitCount(rank.x & (bit - 1u)));

    run_kernel();
    for (uint i = 0u; i < attribute_count; ++i)
        next_state[i * slots + next_slot] = results[i];
    if (results[attribute_count] == 0u)
        mark_dead(next_slot);
}
