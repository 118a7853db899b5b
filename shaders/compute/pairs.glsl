// Sums a kernel over pairs of particles. The including shader finds the pairs, and defines `read_other`.
layout(std430, binding = 5) buffer Sums { uint sums[]; };

uint own[published_count], totals[sum_count];

uint read_self(uint index) { return own[index]; }
uint read_sum(uint index) { return totals[index]; }

#include "kernel"

void begin_sums(bool from_zero) {
    for (uint i = 0u; i < published_count; ++i)
        own[i] = published_by(slot, i);
    for (uint i = 0u; i < sum_count; ++i)
        totals[i] = from_zero ? 0u : sums[(first_sum + i) * slots + slot];
}

void add_pair() {
    run_kernel();
    totals = results;
}

void end_sums() {
    for (uint i = 0u; i < sum_count; ++i)
        sums[(first_sum + i) * slots + slot] = totals[i];
}
