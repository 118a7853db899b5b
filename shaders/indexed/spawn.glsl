// Spawns particles into the ring.
#include "indexed/ring.glsl"
#include "indexed/spawn_batches.glsl"
#include "kernel"
#include "indexed/store.glsl"

void work(int index) {
    find_batch(index);
    run_kernel();
    store(true);
}
