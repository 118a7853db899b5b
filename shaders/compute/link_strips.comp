#version 430
// Computes each particle's StripInputs from the sorted keys of strip_points.comp. The distances are a segmented
// prefix sum in each direction: each thread sums a run of keys, and then adds the sums of the runs beside it.
layout(local_size_x = 256) in;

#include "compute/common.glsl"

layout(std430, binding = 2) readonly buffer Points { float points[]; };
layout(std430, binding = 3) readonly buffer Keys { uvec2 keys[]; };
layout(std430, binding = 5) buffer Strips { uint strips[]; };

const uint no_strip = 0xFFFFFFFFu;

// For each run: the length of its links before its first break and after its last, and whether it has a break.
shared float first_lengths[group_size], last_lengths[group_size];
shared bool has_break[group_size];

// Link i joins the keys i - 1 and i, if they are in the same strip.
bool is_link(uint i) { return i > 0u && i < count && keys[i].x == keys[i - 1u].x && keys[i].x != no_strip; }

vec3 point_of(uint i) {
    uint first = 3u * keys[i].y;
    return vec3(points[first], points[first + 1u], points[first + 2u]);
}

float link_length(uint i) { return distance(point_of(i - 1u), point_of(i)); }

void main() {
    uint thread = gl_LocalInvocationIndex, run = (count + group_size - 1u) / group_size;
    uint begin = min(thread * run, count), end = min(begin + run, count);

    float first = 0.0, last = 0.0;
    bool is_broken = false;
    for (uint i = begin; i < end; ++i) {
        is_broken = is_broken || !is_link(i);
        last = is_link(i) ? last + link_length(i) : 0.0;
        first = is_broken ? first : last;
    }
    first_lengths[thread] = first;
    last_lengths[thread] = last;
    has_break[thread] = is_broken;
    memoryBarrierShared();
    barrier();

    float from_tail = 0.0, from_head = 0.0;
    for (uint other = thread; other-- > 0u;) {
        from_tail += last_lengths[other];
        if (has_break[other])
            break;
    }
    for (uint other = thread + 1u; other < group_size; ++other) {
        from_head += first_lengths[other];
        if (has_break[other])
            break;
    }

    for (uint i = begin; i < end; ++i) {
        from_tail = is_link(i) ? from_tail + link_length(i) : 0.0;
        strips[keys[i].y] = floatBitsToUint(from_tail);
    }
    for (uint i = end; i-- > begin;) {
        uint slot = keys[i].y;
        strips[slot] = floatBitsToUint(from_head / max(from_head + uintBitsToFloat(strips[slot]), 1e-30));
        strips[slots + slot] = floatBitsToUint(from_head);
        strips[2u * slots + slot] = is_link(i + 1u) ? keys[i + 1u].y - slot : 0u;
        strips[3u * slots + slot] = is_link(i) ? keys[i - 1u].y - slot : 0u;
        from_head = is_link(i) ? from_head + link_length(i) : 0.0;
    }
}
