#version 430
// Pairs each particle with those whose ids are at given offsets from its own.
layout(local_size_x = 256) in;

#include "constants"
#include "compute/common.glsl"
#include "compute/particles.glsl"
#include "compute/published.glsl"

uint other;

uint read_other(uint index) { return published_by(other, index); }

#include "compute/pairs.glsl"

// The id is the first attribute.
int id_offset(int index) { return int(state[index] - state[slot]); }

// Ids ascend, so the other particle is `offset` slots away, or nearer if some between them have died.
void visit(int offset) {
    int index = clamp(int(slot) + offset, 0, int(count) - 1);
    if (id_offset(index) != offset) {
        int high = max(index, int(slot));
        for (index = min(index, int(slot)); index < high;) {
            int middle = (index + high) / 2;
            if (id_offset(middle) < offset)
                index = middle + 1;
            else
                high = middle;
        }
    }
    other = uint(index);
    if (id_offset(index) == offset)
        add_pair();
}

void main() {
    slot = thread_index();
    if (slot >= count)
        return;
    begin_sums(true);
    VISIT_ALL
    end_sums();
}
