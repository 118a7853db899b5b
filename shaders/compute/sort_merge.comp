#version 430
// One round of the comparisons between different tiles.
layout(local_size_x = 256) in;

#include "compute/common.glsl"
#include "compute/sort.glsl"

layout(std140, binding = 0) uniform Pass { uint run, stride; };

void main() {
    uvec2 indices = compared_indices(thread_index(), run, stride);
    if (indices.y >= count)
        return;
    uvec2 a = keys[indices.x], b = keys[indices.y];
    if (precedes(b, a)) {
        keys[indices.x] = b;
        keys[indices.y] = a;
    }
}
