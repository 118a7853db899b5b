// The stateless back end: each fetch spawns the particle again, and advances it to the present in closed form.
#include "indexed/particle.glsl"
#include "indexed/spawn_batches.glsl"
#include "spawn_kernel"
#include "flight_kernel"

bool fetch(int index) {
    find_batch(index);
    run_spawn_kernel();
    for (uint i = 0u; i < attribute_count; ++i)
        attributes[i] = spawn_results[i];
    run_flight_kernel();
    attributes = flight_results;
    return true;
}
