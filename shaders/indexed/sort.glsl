// One round of Batcher's bitonic network, in the form that compute/sort.glsl explains.
#include "indexed/grid.glsl"

uniform usampler2DArray keys;
uniform ivec3 key_grid;
uniform int place_count, partner_mask;

uvec2 key_at(int place) { return texelFetch(keys, ivec3(texel_of(key_grid, place), 0), 0).xy; }

void work(int place) {
    int partner = place ^ partner_mask;
    uvec2 own = key_at(place), other = key_at(partner < place_count ? partner : place);
    bool other_precedes = other.x < own.x || (other.x == own.x && other.y < own.y);
    uvec2 kept = other_precedes == (place < partner) ? other : own;
    words[0] = kept.x;
    words[1] = kept.y;
}
