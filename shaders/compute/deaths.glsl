// One bit for each slot, which is set if its particle died in the last step.
layout(std430, binding = 3) buffer Dead { uint dead_bits[]; };

void mark_dead(uint dead_slot) {
    atomicOr(dead_bits[dead_slot >> 5], 1u << (dead_slot & 31u));
    atomicAdd(dead, 1u);
}
