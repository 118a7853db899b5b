// Batcher's bitonic network, in the form where every comparison puts the smaller key first.
// Indices past `count` act as infinite keys, which such a network never moves, so any count works.
layout(std430, binding = 3) buffer Keys { uvec2 keys[]; };

bool precedes(uvec2 a, uvec2 b) { return a.x < b.x || (a.x == b.x && a.y < b.y); }

// Returns the two indices that a thread compares, while merging runs of length `run`.
uvec2 compared_indices(uint thread, uint run, uint stride) {
    uint low = 2u * thread - (thread & (stride - 1u));
    return uvec2(low, low ^ (2u * stride == run ? run - 1u : stride));
}
