#pragma once

#include "exec/compiled_kernel.hpp"
#include "runtime/simulator.hpp"

#include <deque>
#include <map>

namespace mote::gpu {

// Tracks an emitter's particle ids on the host, so that the GPU is never asked for them. The ids form one
// range, from the oldest particle that may still be visible to the newest. Memory grows with steps, not
// particles.
//
// If the capacity is stated or the lifetime has no bound, the allocator computes each lifetime at spawn. It
// does not learn of particles that a collider kills.
class IdAllocator {
public:
    explicit IdAllocator(const EmitterProgram& program);

    uint32_t first_id() const { return first_id_; }
    uint32_t next_id() const { return next_id_; }
    uint32_t count() const { return next_id_ - first_id_; }
    uint64_t dropped() const { return dropped_; }

    void reset(uint32_t next_id);
    void raise_capacity() { capacity_ = program_->capacity.growable(); }
    // Releases the ids of the particles that died before this step.
    void advance_to(int64_t step);
    // Allocates ids for as many spawns as the capacity allows, and returns how many.
    uint32_t admit(const SpawnRequest& spawns, const KernelInputs& inputs);
    // Restarts with the snapshot's particles, except those too old to fit in one range with the newest.
    void adopt(const Snapshot& snapshot, const KernelInputs& inputs);

private:
    // Consecutive ids that are released together.
    struct Cohort {
        uint32_t end_id;
        int64_t last_step; // The step in which the cohort's last particle dies.
    };
    // Records when `count` particles die, and returns the last of those steps. `fill` loads the kernel's
    // inputs.
    int64_t count_deaths(const cpu::CompiledKernel& lifespan, size_t count, const KernelInputs& inputs,
                         const std::function<void(cpu::BlockRunner&, size_t first, size_t count)>& fill);

    const EmitterProgram* program_;
    Capacity capacity_;
    int64_t max_lifetime_steps_;
    std::shared_ptr<const cpu::CompiledKernel> lifespan_at_spawn_; // Null if deaths need not be counted.

    uint32_t first_id_ = 0, next_id_ = 0;
    uint64_t dropped_ = 0;
    std::deque<Cohort> cohorts_;
    std::map<int64_t, uint32_t> deaths_; // The number of deaths in each step.
    uint32_t alive_ = 0;
};

} // namespace mote::gpu
