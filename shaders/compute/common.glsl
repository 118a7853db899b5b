// An emitter's particles fill the first `count` slots, in order of birth. Only shaders change the counters.
layout(std430, binding = 0) buffer Counters {
    uint count, group_count; // For indirect draws: of each particle, or of each `group_size` of them.
    uint groups[3], step_groups[3], birth_groups[3];        // Indirect dispatches over count, stepped and admitted.
    uint dead;     // How many of `count` died in the last step.
    uint stepped;  // `count` before the dead were removed.
    uint admitted; // The last particles, which are the ones being born.
    uint next_id;
    uint dropped_low, dropped_high;
};

const uint group_size = 256u;
const uint group_row = 32768u; // A dispatch may be only 65,535 groups wide.

uint group_index() { return gl_WorkGroupID.y * group_row + gl_WorkGroupID.x; }
uint thread_index() { return group_index() * group_size + gl_LocalInvocationIndex; }

uint[3] groups_for(uint threads) {
    uint needed = (threads + group_size - 1u) / group_size;
    return uint[3](min(needed, group_row), (needed + group_row - 1u) / group_row, 1u);
}

void set_count(uint new_count) {
    count = new_count;
    group_count = (count + group_size - 1u) / group_size;
    groups = groups_for(count);
}
