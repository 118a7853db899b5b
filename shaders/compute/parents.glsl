// Reads the attributes of a particle's parent, which another emitter stores.
#if READS_PARENT
#include "words.glsl"

layout(binding = 13) uniform WordBuffer parent_state;
layout(binding = 14) uniform WordBuffer parent_counters;

int parent_slot;
bool parent_exists;

// The id is the first attribute. Ids ascend from the first one, but may wrap around.
void find_parent(uint id) {
    int parent_count = int(fetch_word(parent_counters, 0)), low = 0, high = parent_count;
    uint first_id = fetch_word(parent_state, 0);
    while (high - low > 1) {
        int middle = (low + high) / 2;
        if (fetch_word(parent_state, middle) - first_id <= id - first_id)
            low = middle;
        else
            high = middle;
    }
    parent_slot = low;
    parent_exists = parent_count > 0 && fetch_word(parent_state, low) == id;
}

uint read_parent(uint index) {
    uint word = index == 0u ? floatBitsToUint(1.0) : fetch_word(parent_state, int((index - 1u) * parent_slots) + parent_slot);
    return parent_exists ? word : 0u;
}
#else
#define find_parent(id)
#endif
