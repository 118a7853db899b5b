#version 430
// Writes a record for each particle from slot `first` on. A result after the record is its sort key.
layout(local_size_x = 256) in;

#include "constants"
#include "compute/common.glsl"
#include "compute/particles.glsl"

layout(std430, binding = 2) writeonly buffer Records { uvec4 records[]; };
layout(std430, binding = 3) writeonly buffer Keys { uvec2 keys[]; };
uniform uint first;

uint read_copy(uint unused) { return value_of_copy(read_attribute(copy_attribute)); }

#include "kernel"

void main() {
    slot = first + thread_index();
    if (slot >= count)
        return;
    run_kernel();
    for (uint i = 0u; i < record_words; i += 4u)
        records[(thread_index() * record_words + i) / 4u] = uvec4(results[i], results[i + 1u], results[i + 2u], results[i + 3u]);
    if (result_count > record_words)
        keys[slot] = uvec2(results[result_count - 1u], slot);
}
