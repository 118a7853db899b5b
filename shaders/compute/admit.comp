#version 430
// Before births: makes room for as many as the capacity allows, and counts the rest as dropped.
layout(local_size_x = 1) in;

#include "compute/common.glsl"
#include "compute/births.glsl"

uniform uint slots, capacity;

void main() {
    uint room = min(capacity - (count - dead), slots - count);
    admitted = asked_high > 0u ? room : min(asked_low, room);
    set_count(count + admitted);
    next_id += admitted;
    birth_groups = groups_for(admitted);

    uint borrow, carry;
    uint refused = usubBorrow(asked_low, admitted, borrow);
    dropped_low = uaddCarry(dropped_low, refused, carry);
    dropped_high += asked_high - borrow + carry;
}
