#version 430
// Runs before spawning. It admits as many particles as the capacity allows, and counts the rest as dropped.
layout(local_size_x = 1) in;

#include "compute/common.glsl"
#include "compute/spawn_request.glsl"

layout(std140, binding = 0) uniform Pass { uint capacity; };

void main() {
    uint room = min(capacity - (count - dead), slots - count);
    admitted = requested_high > 0u ? room : min(requested_low, room);
    set_count(count + admitted);
    next_id += admitted;
    spawn_groups = groups_for(admitted);

    uint borrow, carry;
    uint refused = usubBorrow(requested_low, admitted, borrow);
    dropped_low = uaddCarry(dropped_low, refused, carry);
    dropped_high += requested_high - borrow + carry;
}
