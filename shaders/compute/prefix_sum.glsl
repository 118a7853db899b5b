shared uint partial_sums[group_size];

// Saturates at 2^31 - 1, which is far more than any emitter holds.
uint capped_sum(uint a, uint b) { return min(a + b, 0x7FFFFFFFu); }

// Returns the sum of `value` over the group's earlier threads. All threads must call it.
// Hillis and Steele 1986, "Data parallel algorithms".
uint exclusive_sum(uint value) {
    uint thread = gl_LocalInvocationIndex;
    barrier();
    partial_sums[thread] = value;
    for (uint stride = 1u; stride < group_size; stride *= 2u) {
        memoryBarrierShared();
        barrier();
        uint earlier = thread >= stride ? partial_sums[thread - stride] : 0u;
        barrier();
        partial_sums[thread] = capped_sum(partial_sums[thread], earlier);
    }
    memoryBarrierShared();
    barrier();
    return thread > 0u ? partial_sums[thread - 1u] : 0u;
}
