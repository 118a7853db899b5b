#include "indexed/ring.glsl"
#include "indexed/births.glsl"
#include "kernel"
#include "indexed/store.glsl"

void work(int place) {
    find_birth(place);
    run_kernel();
    store(true);
}
