#version 430
// Each particle meets those whose ids are at given offsets from its own.
layout(local_size_x = 256) in;

#include "constants"
#include "compute/common.glsl"
#include "compute/particles.glsl"
#include "compute/published.glsl"

uint other;

uint read_other(uint index) { return published_by(other, index); }

#include "compute/pairs.glsl"

// The id is the first attribute.
int id_offset(int place) { return int(state[place] - state[slot]); }

// Ids rise with the slots, so the other is `offset` slots away, or nearer if some between have died.
void visit(int offset) {
    int place = clamp(int(slot) + offset, 0, int(count) - 1);
    if (id_offset(place) != offset) {
        int high = max(place, int(slot));
        for (place = min(place, int(slot)); place < high;) {
            int middle = (place + high) / 2;
            if (id_offset(middle) < offset)
                place = middle + 1;
            else
                high = middle;
        }
    }
    other = uint(place);
    if (id_offset(place) == offset)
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
