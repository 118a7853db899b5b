// Each particle's sort key and place.
#include "fetch"
#include "kernel"
#include "records/sort_key.glsl"

void work(int place) {
    fetch(place);
    run_kernel();
    words[0] = sort_key(uvec3(results[sort_planes[0]], results[sort_planes[1]], results[sort_planes[2]]));
    words[1] = uint(place);
}
