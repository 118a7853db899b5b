#pragma once

#include "gpu/compute_pass.hpp"
#include "runtime/simulator.hpp"

namespace mote::gpu {

// As in common.glsl, which explains it.
struct Counters {
    uint32_t count = 0, group_count = 0;
    std::array<uint32_t, 3> groups{}, step_groups{}, birth_groups{};
    uint32_t dead = 0, stepped = 0, admitted = 0, next_id = 0, dropped_low = 0, dropped_high = 0;

    uint64_t dropped() const { return uint64_t{dropped_high} << 32U | dropped_low; }
};

// As in births.glsl: what comes before the batches in a buffer of births.
struct BirthsHeader {
    uint32_t batch_count = 0, count_low = 0, count_high = 0;

    uint64_t count() const { return uint64_t{count_high} << 32U | count_low; }
};

inline void write_at(const gl::Buffer& buffer, size_t offset, const void* data, size_t bytes) {
    glBindBuffer(GL_COPY_WRITE_BUFFER, buffer.name());
    glBufferSubData(GL_COPY_WRITE_BUFFER, static_cast<GLintptr>(offset), static_cast<GLsizeiptr>(bytes),
                    data);
}

inline void read_at(const gl::Buffer& buffer, size_t offset, void* data, size_t bytes) {
    glBindBuffer(GL_COPY_READ_BUFFER, buffer.name());
    glGetBufferSubData(GL_COPY_READ_BUFFER, static_cast<GLintptr>(offset), static_cast<GLsizeiptr>(bytes),
                       data);
}

// The buffer must have room.
inline void write_births(const gl::Buffer& buffer, const SpawnRequest& births) {
    const BirthsHeader header{static_cast<uint32_t>(births.batches.size()),
                              static_cast<uint32_t>(births.count),
                              static_cast<uint32_t>(births.count >> 32U)};
    write_at(buffer, 0, &header, sizeof header);
    write_at(buffer, sizeof header, births.batches.data(), births.batches.size() * sizeof(SpawnBatch));
}

inline void copy_between(const gl::Buffer& from, size_t from_offset, const gl::Buffer& to, size_t to_offset,
                         size_t bytes) {
    glMemoryBarrier(GL_BUFFER_UPDATE_BARRIER_BIT);
    glBindBuffer(GL_COPY_READ_BUFFER, from.name());
    glBindBuffer(GL_COPY_WRITE_BUFFER, to.name());
    glCopyBufferSubData(GL_COPY_READ_BUFFER, GL_COPY_WRITE_BUFFER, static_cast<GLintptr>(from_offset),
                        static_cast<GLintptr>(to_offset), static_cast<GLsizeiptr>(bytes));
}

// An emitter's particles in the GPU's memory.
struct DeviceParticles {
    gl::Buffer counters, state, dead, copies, sums;
    uint32_t slots = 0;
    uint32_t most_in_use = 0; // A bound on the count, which itself stays on the GPU.

    // For the shaders that run a kernel over the particles.
    void bind() const {
        counters.bind_storage(counters_at);
        state.bind_storage(state_at);
        dead.bind_storage(dead_at);
        sums.bind_storage(sums_at);
        copies.bind_storage(copies_at);
    }
    void dispatch_for_each() const { ComputePass::dispatch_indirect(counters, offsetof(Counters, groups)); }
};

} // namespace mote::gpu
