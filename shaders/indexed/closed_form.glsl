// The stateless back end: a particle is born again, and flown to the present, whenever it is asked for.
#include "indexed/particle.glsl"
#include "indexed/births.glsl"
#include "spawn_kernel"
#include "flight_kernel"

bool fetch(int place) {
    find_birth(place);
    run_spawn_kernel();
    for (uint i = 0u; i < attribute_count; ++i)
        attributes[i] = spawn_results[i];
    run_flight_kernel();
    attributes = flight_results;
    return true;
}
