// One round of a radix sort, by 8 bits of the keys. Each group takes a block of consecutive keys, and each of its
// threads also looks after one digit. The rounds alternate between `keys` and `spare_keys`.
const uint max_blocks = 256u, digits = group_size;

layout(std430, binding = 3) buffer Keys { uvec2 keys[]; };
layout(std430, binding = 4) buffer Scratch {
    uint histograms[max_blocks * digits]; // How many keys of each block have each digit.
    uvec2 spare_keys[];
};
layout(std140, binding = 0) uniform Pass { uint round_index, block_size; };

uint block_start() { return gl_WorkGroupID.x * block_size; }
uint digit_of(uvec2 key) { return (key.x >> (8u * round_index)) & (digits - 1u); }

uvec2 read_key(uint index) {
    if (round_index % 2u == 0u)
        return keys[index];
    return spare_keys[index];
}

void write_key(uint index, uvec2 key) {
    if (round_index % 2u == 0u)
        spare_keys[index] = key;
    else
        keys[index] = key;
}
