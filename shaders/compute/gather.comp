#version 430
// Copies records into the order of their sorted keys.
layout(local_size_x = 256) in;

#include "compute/common.glsl"

layout(std430, binding = 2) readonly buffer Records { uvec4 records[]; };
layout(std430, binding = 3) readonly buffer Keys { uvec2 keys[]; };
layout(std430, binding = 4) writeonly buffer Sorted { uvec4 sorted_records[]; };
uniform uint record_quads;

void main() {
    uint place = thread_index();
    if (place >= count)
        return;
    for (uint i = 0u; i < record_quads; ++i)
        sorted_records[place * record_quads + i] = records[keys[place].y * record_quads + i];
}
