// A vertex source (see VertexSource::glsl) that runs the draw's kernel in the vertex shader.
#define IDS_ARE_CONSECUTIVE
#include "fetch"
#include "kernel"

int particle_count() { return id_count; }

#if SORTED
layout(binding = 10) uniform usampler2DArray order;
layout(std140, binding = 9) uniform Order { ivec3 order_grid; };
int index_in_order(int rank) { return int(texelFetch(order, ivec3(texel_of(order_grid, rank), 0), 0).y); }
#else
int index_in_order(int rank) { return rank; }
#endif

bool load(int index) {
    bool exists = fetch(index);
    run_kernel();
    return exists;
}
uint read_stream(int stream) { return results[stream]; }
