// Steps the particles in the ring.
#include "indexed/ring.glsl"

layout(binding = 14) uniform usampler2DArray sums;
ivec2 own_texel;
uint read_sum(uint word_index) {
    uint channel = sum_channels[word_index];
    return texelFetch(sums, ivec3(own_texel, channel / 4u), 0)[channel % 4u];
}

#include "kernel"
#include "indexed/store.glsl"

void work(int index) {
    fetch(index);
    own_texel = texel_of(ring, index);
    run_kernel();
    store(status == living);
}
