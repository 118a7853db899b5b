// Each particle meets the living ones whose ids are at given offsets from its own.
#include "indexed/ring.glsl"

uniform usampler2DArray published;
int self, other;
uint published_by(int place, uint index) {
    return texelFetch(published, ivec3(texel_of(ring, place), index / 4u), 0)[index % 4u];
}
uint read_self(uint index) { return published_by(self, index); }
uint read_other(uint index) { return published_by(other, index); }
uint read_sum(uint index) { return words[index]; }

#include "kernel"

void work(int place) {
    self = place;
    for (uint i = 0u; i < result_count; ++i)
        words[i] = 0u;
    for (int link = 0; link < id_offsets.length(); ++link) {
        other = place + id_offsets[link];
        if (other < 0 || other >= place_count || word_of(layer_at(other, 0u).x) >> 30 != living)
            continue;
        run_kernel();
        for (uint i = 0u; i < result_count; ++i)
            words[i] = results[i];
    }
}
