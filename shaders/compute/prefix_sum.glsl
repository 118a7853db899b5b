shared uint partial_sums[group_size];

// Stops at 2^31 - 1, which is far more than any emitter holds.
uint capped_sum(uint a, uint b) { return min(a + b, 0x7FFFFFFFu); }

// The sum of `value` over the group's earlier threads (Hillis and Steele). All threads must call it.
uint sum_before(uint value) {
    uint thread = gl_LocalInvocationIndex;
    barrier();
    partial_sums[thread] = value;
    for (uint reach = 1u; reach < group_size; reach *= 2u) {
        memoryBarrierShared();
        barrier();
        uint earlier = thread >= reach ? partial_sums[thread - reach] : 0u;
        barrier();
        partial_sums[thread] = capped_sum(partial_sums[thread], earlier);
    }
    memoryBarrierShared();
    barrier();
    return thread > 0u ? partial_sums[thread - 1u] : 0u;
}
