#version 430
// Writes the first `plane_count` results of each particle from slot `first` on, and its sort key if it has one.
layout(local_size_x = 256) in;

#include "constants"
#include "compute/common.glsl"
#include "compute/particles.glsl"
#include "records/sort_key.glsl"

layout(std430, binding = 2) writeonly buffer Planes { uint planes[]; };
layout(std430, binding = 3) writeonly buffer Keys { uvec2 keys[]; };
uniform uint first, plane_stride;

uint read_copy(uint unused) { return value_of_copy(read_attribute(copy_attribute)); }

#include "kernel"

void main() {
    slot = first + thread_index();
    if (slot >= count)
        return;
    run_kernel();
    for (uint i = 0u; i < plane_count; ++i)
        planes[i * plane_stride + thread_index()] = results[i];
#if SORTED
    keys[slot] = uvec2(sort_key(uvec3(results[sort_planes[0]], results[sort_planes[1]], results[sort_planes[2]])), slot);
#endif
}
