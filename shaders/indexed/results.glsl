// All of a kernel's results, or zeros for a particle that is gone.
#include "fetch"
#include "kernel"

void work(int place) {
    bool is_there = fetch(place);
    run_kernel();
    for (uint i = 0u; i < result_count; ++i)
        words[i] = is_there ? results[i] : 0u;
}
