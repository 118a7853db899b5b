shared uint partial_sums[group_size];

// The sum of `value` over the group's earlier threads (Hillis and Steele). All threads must call it.
uint sum_before(uint value) {
    uint thread = gl_LocalInvocationIndex;
    partial_sums[thread] = value;
    for (uint reach = 1u; reach < group_size; reach *= 2u) {
        memoryBarrierShared();
        barrier();
        uint earlier = thread >= reach ? partial_sums[thread - reach] : 0u;
        barrier();
        partial_sums[thread] += earlier;
    }
    return partial_sums[thread] - value;
}
