#version 430
// Runs a kernel for each particle from slot `first` on. It writes the first `stream_count` results to streams,
// and the sort key if the draw is sorted.
layout(local_size_x = 256) in;

#include "constants"
#include "compute/common.glsl"
#include "compute/particles.glsl"

layout(std430, binding = 2) writeonly buffer Streams { uint streams[]; };
layout(std430, binding = 5) readonly buffer Strips { uint strips[]; };
layout(std140, binding = 0) uniform Pass { uint first, stream_stride; };
#if SORTED
#include "sort_key.glsl"
layout(std430, binding = 3) writeonly buffer Keys { uvec2 keys[]; };
#endif

uint read_strip(uint index) { return strips[index * slots + slot]; }
uint read_copy(uint unused) { return value_of_copy(read_attribute(copy_attribute)); }

#include "kernel"

void main() {
    slot = first + thread_index();
    if (slot >= count)
        return;
    run_kernel();
    for (uint i = 0u; i < stream_count; ++i)
        streams[i * stream_stride + thread_index()] = results[i];
#if SORTED
    keys[slot] = uvec2(sort_key(uvec3(results[sort_streams[0]], results[sort_streams[1]], results[sort_streams[2]])), slot);
#endif
}
