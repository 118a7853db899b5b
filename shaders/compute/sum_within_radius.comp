#version 430
// Pairs each particle with those in the cells within the search radius.
layout(local_size_x = 256) in;

#include "constants"
#include "compute/common.glsl"
#include "compute/particles.glsl"
#include "compute/published.glsl"
#include "compute/grid.glsl"

layout(std430, binding = 3) readonly buffer Keys { uvec2 keys[]; };
uint other;

uint read_other(uint index) { return published_by(other, index); }

#include "compute/pairs.glsl"

// Adds the particles whose keys are from `first` to `first + span`. That range may wrap around to 0.
void add_row(uint first, uint span) {
    uint low = 0u, high = count;
    while (low < high) {
        uint middle = (low + high) / 2u;
        if (keys[middle].x < first)
            low = middle + 1u;
        else
            high = middle;
    }
    for (uint i = 0u; i < count; ++i) {
        uvec2 key = keys[low + i < count ? low + i : low + i - count];
        if (key.x - first > span)
            break;
        other = key.y;
        add_pair();
    }
}

void main() {
    if (thread_index() >= count)
        return;
    // Taking the particles in key order makes the threads of a group search the same cells.
    slot = keys[thread_index()].y;
    begin_sums(true);
    vec3 position = published_position(slot);
    // Only rounding puts more than three cells in range. The clamp guards against a position that is NaN.
    ivec3 low = cell_of(position - cell_size), spans = clamp(cell_of(position + cell_size) - low, 0, 8);
    for (int z = 0; z <= spans.z; ++z)
        for (int y = 0; y <= spans.y; ++y)
            add_row(key_of(low + ivec3(0, y, z)), uint(spans.x));
    end_sums();
}
