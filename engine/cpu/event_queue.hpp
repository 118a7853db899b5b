#pragma once

#include "exec/compiled_kernel.hpp"
#include "runtime/simulator.hpp"

#include <mutex>

namespace mote::cpu {

// Collects the spawn batches that one event triggers, in an order that does not depend on thread scheduling.
class EventQueue {
public:
    explicit EventQueue(size_t max_batches) : max_batches_(max_batches) {}

    // Collects the events of a block that has just run. `first` is the slot of its first particle.
    // Thread-safe.
    void collect(const BlockRunner& runner, const EventOutput::Sites& sites, size_t first, size_t count);
    // Sorts the collected events into the queue. Call it after all blocks of a kernel have run.
    void end_pass();
    // Returns the queued batches and empties the queue. The result is valid until the next call.
    const SpawnRequest& take();

    SpawnRequest& queued() { return queued_; }

private:
    struct Entry {
        size_t order;
        SpawnBatch batch;
    };

    size_t max_batches_;
    std::mutex mutex_;
    std::vector<Entry> collected_;
    SpawnRequest queued_, taken_;
};

} // namespace mote::cpu
