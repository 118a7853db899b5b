// Keeps one fragment for each live particle, for an occlusion query to count. The kernel's first result says
// whether the particle is alive.
#include "fetch"
#include "kernel"

void work(int index) {
    bool exists = fetch(index);
    run_kernel();
    if (!exists || results[0] == 0u)
        discard;
    words[0] = 0u;
}
