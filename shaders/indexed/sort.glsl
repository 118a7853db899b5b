// One round of Batcher's bitonic network, in the form that compute/sort.glsl explains.
#include "indexed/grid.glsl"

layout(binding = 10) uniform usampler2DArray keys;
layout(std140, binding = 9) uniform SortRound {
    ivec3 key_grid;
    int id_count, partner_mask;
};

uvec2 key_at(int index) { return texelFetch(keys, ivec3(texel_of(key_grid, index), 0), 0).xy; }

void work(int index) {
    int partner = index ^ partner_mask;
    uvec2 own = key_at(index), other = key_at(partner < id_count ? partner : index);
    bool other_precedes = other.x < own.x || (other.x == own.x && other.y < own.y);
    uvec2 kept = other_precedes == (index < partner) ? other : own;
    words[0] = kept.x;
    words[1] = kept.y;
}
