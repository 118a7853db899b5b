// An emitter's particles fill the first `count` slots, in spawn order. Only shaders change the counters.
layout(std430, binding = 0) buffer Counters {
    uint count, group_count; // The instance counts of indirect draws: of particles, and of groups of them.
    uint groups[3], step_groups[3], spawn_groups[3]; // Indirect dispatches over `count`, `stepped` and `admitted`.
    uint dead;     // How many of `count` died in the last step.
    uint stepped;  // The value of `count` before dead particles were removed.
    uint admitted; // How many particles are being spawned. They are the last ones.
    uint next_id;
    uint dropped_low, dropped_high;
};

layout(std140, binding = 8) uniform Emitter { uint slots, parent_slots; }; // The length of each per-particle array.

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
