// The particles' state: one array of `slots` words for each attribute.
layout(std430, binding = 1) buffer State { uint state[]; };
layout(std430, binding = 6) readonly buffer Copies { uint nearest_copy[]; };


uint slot; // The particle that this thread works on.

uint read_attribute(uint attribute_index) { return state[attribute_index * slots + slot]; }
uint value_of_copy(uint copy_bits) { return nearest_copy[uint(uintBitsToFloat(copy_bits))]; }
