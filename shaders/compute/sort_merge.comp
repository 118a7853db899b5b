#version 430
// One round of the comparisons that reach across tiles.
layout(local_size_x = 256) in;

#include "compute/common.glsl"
#include "compute/sort.glsl"

uniform uint run, reach;

void main() {
    uvec2 places = compared_places(thread_index(), run, reach);
    if (places.y >= count)
        return;
    uvec2 a = keys[places.x], b = keys[places.y];
    if (precedes(b, a)) {
        keys[places.x] = b;
        keys[places.y] = a;
    }
}
