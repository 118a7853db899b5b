#pragma once

#include "cpu/bytecode.hpp"
#include "runtime/simulator.hpp"

#include <mutex>

namespace mote::cpu {

// The births that one event has led to, in an order that does not depend on the threads.
class EventQueue {
public:
    explicit EventQueue(size_t max_batches) : most_batches_(max_batches) {}

    // From a block that has run, on any thread. `first` is the slot of its first particle.
    void collect(const BlockRunner& block, const EventOutput::Sites& sites, size_t first, size_t count);
    // After all the blocks of a kernel.
    void end_pass();
    // Empties the queue. The result is valid until the next call.
    const SpawnRequest& take();

    SpawnRequest& queued() { return queued_; }

private:
    struct Found {
        size_t order;
        SpawnBatch batch;
    };

    size_t most_batches_;
    std::mutex mutex_;
    std::vector<Found> found_;
    SpawnRequest queued_, taken_;
};

} // namespace mote::cpu
