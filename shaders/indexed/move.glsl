// Copies the particles into a larger ring.
#include "indexed/ring.glsl"

void work(int index) {
    for (uint i = 0u; i + 1u < attribute_count; ++i)
        words[i] = layer_at(index, i / 4u)[i % 4u];
}
