// Writes each particle's sort key and index.
#include "fetch"
#include "kernel"
#include "sort_key.glsl"

void work(int index) {
    fetch(index);
    run_kernel();
    words[0] = sort_key(uvec3(results[sort_streams[0]], results[sort_streams[1]], results[sort_streams[2]]));
    words[1] = uint(index);
}
