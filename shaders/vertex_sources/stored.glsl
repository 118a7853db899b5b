// A vertex source (see VertexSource::glsl) that reads the streams from a buffer.
#include "words.glsl"

layout(std140, binding = 8) uniform Emitter { int stream_stride, first_stream_word, first_order_word, first_data_word; };
layout(binding = 13) uniform WordBuffer streams;

#if COUNTED_ON_GPU
layout(binding = 14) uniform WordBuffer counters;
int particle_count() { return int(fetch_word(counters, 0)); }
#else
int particle_count() { return stream_stride; }
#endif

#if SORTED && COUNTED_ON_GPU
layout(binding = 10) uniform WordBuffer order; // The GPU's sort leaves a key before each index.
int index_in_order(int rank) { return int(fetch_word(order, 2 * rank + 1)); }
#elif SORTED
int index_in_order(int rank) { return int(fetch_word(streams, first_order_word + rank)); }
#else
int index_in_order(int rank) { return rank; }
#endif

int loaded_index;
bool load(int index) {
    loaded_index = index;
    return true;
}
uint read_stream(int stream) { return fetch_word(streams, first_stream_word + stream * stream_stride + loaded_index); }
