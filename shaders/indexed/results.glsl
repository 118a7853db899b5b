// Writes all of a kernel's results, or zeros for a particle that has been removed.
#include "fetch"
#include "kernel"

void work(int index) {
    bool exists = fetch(index);
    run_kernel();
    for (uint i = 0u; i < result_count; ++i)
        words[i] = exists ? results[i] : 0u;
}
