#pragma once

#include "gpu/device_particles.hpp"

namespace mote::gpu {

// For each event of an emitter, a buffer of the births that it has led to.
// A kernel leaves a batch at a place of its own, and a pass then collects those in order.
class EventQueues {
public:
    EventQueues(const EmitterProgram& program, gl::ProgramCache& cache);

    // Makes room for this many slots, keeping what is queued.
    void reserve(uint32_t slots);
    void bind_sites() const { sites_.bind_storage(sites_at); }
    // After the kernel that has the sites.
    void collect(EventOutput::Sites EventOutput::*sites);

    const gl::Buffer& queue(size_t event) const { return queues_[event].buffer; }
    BirthsHeader read_header(size_t event) const;
    void read(size_t event, SpawnRequest& births) const;
    void clear(size_t event);

private:
    struct Queue {
        gl::Buffer buffer;
        uint32_t room = 0; // In batches.
    };

    const EmitterProgram* program_;

    std::optional<ComputePass> collect_;
    gl::Buffer sites_;
    std::vector<Queue> queues_;
    uint32_t slots_ = 0;
};

} // namespace mote::gpu
