// Pairs each particle with the living ones whose ids are at given offsets from its own.
#include "indexed/ring.glsl"

layout(binding = 14) uniform usampler2DArray published;
int self, other;
uint published_by(int index, uint word_index) {
    return texelFetch(published, ivec3(texel_of(ring, index), word_index / 4u), 0)[word_index % 4u];
}
uint read_self(uint word_index) { return published_by(self, word_index); }
uint read_other(uint word_index) { return published_by(other, word_index); }
uint read_sum(uint word_index) { return words[word_index]; }

#include "kernel"

void work(int index) {
    self = index;
    for (uint i = 0u; i < result_count; ++i)
        words[i] = 0u;
    for (int link = 0; link < id_offsets.length(); ++link) {
        other = index + id_offsets[link];
        if (other < 0 || other >= id_count || word_of(layer_at(other, 0u).x) >> 30 != living)
            continue;
        run_kernel();
        for (uint i = 0u; i < result_count; ++i)
            words[i] = results[i];
    }
}
