#pragma once

#include "gpu/compute_pass.hpp"
#include "runtime/simulator.hpp"

// The buffers of the `compute` back end.
namespace mote::gpu {

// This matches the block Counters in shaders/compute/common.glsl, which documents it.
struct Counters {
    uint32_t count = 0, group_count = 0;
    std::array<uint32_t, 3> groups{}, step_groups{}, spawn_groups{};
    uint32_t dead = 0, stepped = 0, admitted = 0, next_id = 0, dropped_low = 0, dropped_high = 0;

    uint64_t dropped() const { return uint64_t{dropped_high} << 32U | dropped_low; }
};

// The start of a buffer that holds a SpawnRequest. Its batches follow: see
// shaders/compute/spawn_request.glsl.
struct SpawnHeader {
    uint32_t batch_count = 0, count_low = 0, count_high = 0;

    uint64_t count() const { return uint64_t{count_high} << 32U | count_low; }
};

inline size_t spawn_request_bytes(size_t batches) {
    return sizeof(SpawnHeader) + batches * sizeof(SpawnBatch);
}

// The buffer must be large enough.
inline void write_spawn_request(gl::Buffer& buffer, const SpawnRequest& request) {
    const SpawnHeader header{static_cast<uint32_t>(request.batches.size()),
                             static_cast<uint32_t>(request.count),
                             static_cast<uint32_t>(request.count >> 32U)};
    buffer.write(0, &header, sizeof header);
    buffer.write(sizeof header, request.batches.data(), request.batches.size() * sizeof(SpawnBatch));
}

// One emitter's particles in GPU memory.
struct ParticleBuffers {
    gl::Device& device;
    gl::Buffer counters{device}, state{device}, dead{device}, copies{device}, sums{device}, table{device};
    const ParticleBuffers* parents = nullptr;
    uint32_t slots = 0;
    uint32_t max_count = 0; // An upper bound on Counters::count, which only the GPU knows.

    void bind() const {
        device.set_uniforms(slots::emitter, std::array{slots, parents != nullptr ? parents->slots : 0});
        device.set_words(slots::table, table);
        if (parents != nullptr) {
            device.set_words(slots::parent_state, parents->state);
            device.set_words(slots::parent_counters, parents->counters);
        }
        device.set_storage(slots::storage::counters, counters);
        device.set_storage(slots::storage::state, state);
        device.set_storage(slots::storage::dead, dead);
        device.set_storage(slots::storage::sums, sums);
        device.set_storage(slots::storage::copies, copies);
    }
    // Dispatches one thread for each particle.
    void dispatch(ComputePass& pass) const { pass.dispatch_indirect(counters, offsetof(Counters, groups)); }
};

} // namespace mote::gpu
