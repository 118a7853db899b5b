#pragma once

#include "gl/async.hpp"
#include "gpu/particle_buffers.hpp"

#include <list>

namespace mote::gpu {

// Queues the spawns that an emitter's events cause, in one buffer for each event. A kernel writes a spawn
// batch to a location that only its particle uses, and a later pass collects the batches in particle order.
class EventQueues {
public:
    EventQueues(const EmitterProgram& program, gl::Device& device);

    // Makes room for the events of this many particles, and keeps what is queued.
    void reserve(uint32_t particles);
    void bind_sites() const { device_->set_storage(slots::storage::sites, sites_); }
    // Call this after the kernel whose sites are named, with the emitter's buffers still bound.
    void collect(EventOutput::Sites EventOutput::*sites);

    gl::Buffer& queue(size_t event) { return queues_[event].buffer; }
    // These two wait for the GPU.
    SpawnHeader read_header(size_t event) const;
    void read(size_t event, SpawnRequest& request) const;
    void clear(size_t event) { queue(event).clear(sizeof(SpawnHeader)); }
    void write(size_t event, const SpawnRequest& request);

    // See Simulator::take_events. `request` is scratch memory.
    void take(size_t event, bool waits, SpawnRequest& request, const Simulator::EventReceiver& receive);
    void discard(size_t event); // Also drops what is on its way to the CPU.

private:
    struct Queue {
        gl::Buffer buffer;
        uint32_t max_batches = 0;
        bool may_have_batches = false;
        std::list<gl::AsyncRead> reads = {}; // Pending, oldest first.
    };

    const EmitterProgram* program_;
    gl::Device* device_;
    std::optional<ComputePass> collect_;
    gl::Buffer sites_;
    std::vector<Queue> queues_;
    std::list<gl::AsyncRead> idle_reads_;
    std::vector<std::byte> read_bytes_;
};

} // namespace mote::gpu
