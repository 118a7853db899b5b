#version 430
// Finds the position and the strip of each particle of a ribbon. Sorting the keys then lists each strip's particles
// together, oldest first.
layout(local_size_x = 256) in;

#include "constants"
#include "compute/common.glsl"
#include "compute/particles.glsl"

layout(std430, binding = 2) writeonly buffer Points { uint points[]; };
layout(std430, binding = 3) writeonly buffer Keys { uvec2 keys[]; };

uint read_copy(uint unused) { return value_of_copy(read_attribute(copy_attribute)); }

#include "kernel"

void main() {
    slot = thread_index();
    if (slot >= count)
        return;
    run_kernel();
    for (uint axis = 0u; axis < 3u; ++axis)
        points[3u * slot + axis] = results[axis];
    keys[slot] = uvec2(results[3], slot);
}
