#include "indexed/ring.glsl"

uniform usampler2DArray sums;
ivec2 own_texel;
uint read_sum(uint index) {
    uint channel = sum_channels[index];
    return texelFetch(sums, ivec3(own_texel, channel / 4u), 0)[channel % 4u];
}

#include "kernel"
#include "indexed/store.glsl"

void work(int place) {
    fetch(place);
    own_texel = texel_of(ring, place);
    run_kernel();
    store(status == living);
}
