#version 430
// Copies each surviving particle to its new slot in the other state buffer.
layout(local_size_x = 256) in;

#include "compute/common.glsl"
#include "compute/particles.glsl"
#include "compute/survivors.glsl"

layout(std140, binding = 0) uniform Pass { uint attribute_count; };

void main() {
    slot = thread_index();
    uint next_slot;
    if (find_next_slot(next_slot))
        for (uint i = 0u; i < attribute_count; ++i)
            next_state[i * slots + next_slot] = read_attribute(i);
}
