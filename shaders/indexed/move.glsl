// Copies the particles into a larger ring.
#include "indexed/ring.glsl"

void work(int place) {
    for (uint i = 0u; i + 1u < attribute_count; ++i)
        words[i] = layer_at(place, i / 4u)[i % 4u];
}
