#version 430
// Computes the values that each particle publishes to an interaction.
layout(local_size_x = 256) in;

#include "constants"
#include "compute/common.glsl"
#include "compute/particles.glsl"
#include "compute/published.glsl"
#include "compute/parents.glsl"

uint read_copy(uint unused) { return value_of_copy(read_attribute(copy_attribute)); }

#include "kernel"

void main() {
    slot = thread_index();
    if (slot >= count)
        return;
    find_parent(read_attribute(parent_id_attribute));
    run_kernel();
    for (uint i = 0u; i < result_count; ++i)
        published[i * slots + slot] = results[i];
}
