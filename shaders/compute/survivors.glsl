layout(std430, binding = 2) writeonly buffer NextState { uint next_state[]; };
layout(std430, binding = 4) readonly buffer Ranks { uvec2 ranks[]; };

// Returns whether this thread's particle is alive. If so, `next_slot` is its slot after dead ones are removed.
bool find_next_slot(out uint next_slot) {
    next_slot = 0u;
    if (slot >= stepped)
        return false;
    uvec2 rank = ranks[slot >> 5];
    uint bit = 1u << (slot & 31u);
    next_slot = slot - rank.y - uint(bitCount(rank.x & (bit - 1u)));
    return (rank.x & bit) == 0u;
}
