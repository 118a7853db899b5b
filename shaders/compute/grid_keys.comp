#version 430
// Gives each particle the key of its cell, for sorting.
layout(local_size_x = 256) in;

#include "compute/common.glsl"
#include "compute/particles.glsl"
#include "compute/published.glsl"
#include "compute/grid.glsl"

layout(std430, binding = 3) writeonly buffer Keys { uvec2 keys[]; };

void main() {
    slot = thread_index();
    if (slot < count)
        keys[slot] = uvec2(key_of(cell_of(published_position(slot))), slot);
}
