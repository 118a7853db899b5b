#pragma once

#include "cpu/bytecode.hpp"
#include "runtime/simulator.hpp"

#include <deque>
#include <map>

namespace mote::gpu {

// The host's account of which ids an emitter has out, so that a GPU need never be asked. They are one run of
// ids, from the oldest that may still be seen to the newest. Its memory goes by steps, not by particles.
//
// Where it matters when each particle dies, for a stated capacity or a lifetime without a bound, the host
// works out each lifetime at birth. It does not hear of one that a collider kills.
class IdAllocator {
public:
    explicit IdAllocator(const EmitterProgram& program);

    uint32_t first_id() const { return first_id_; }
    uint32_t next_id() const { return next_id_; }
    uint32_t count() const { return next_id_ - first_id_; }
    uint64_t dropped() const { return dropped_; }

    void reset(uint32_t next_id);
    void raise_capacity() { capacity_ = program_->capacity.growable(); }
    // Forgets those that died before this step.
    void turn_to(int64_t step);
    // Gives ids to as many as the capacity allows, and returns how many.
    uint32_t admit(const SpawnRequest& births, const KernelInputs& inputs);
    // Starts again with these particles, but for any too far behind the newest to share a run with it.
    void adopt(const Snapshot& snapshot, const KernelInputs& inputs);

private:
    struct Cohort {
        uint32_t end_id;
        int64_t last_step; // The one in which the last of it dies.
    };
    // Counts the deaths of `count` particles, and returns the step of the last. `fill` gives a block its
    // inputs.
    int64_t count_deaths(const cpu::Bytecode& lifespan, size_t count, const KernelInputs& inputs,
                         const std::function<void(cpu::BlockRunner&, size_t first, size_t count)>& fill);

    const EmitterProgram* program_;
    Capacity capacity_;
    int64_t most_steps_of_life_;
    std::shared_ptr<const cpu::Bytecode> lifespan_at_birth_; // Null where deaths need no counting.

    uint32_t first_id_ = 0, next_id_ = 0;
    uint64_t dropped_ = 0;
    std::deque<Cohort> cohorts_;
    std::map<int64_t, uint32_t> deaths_; // By step.
    uint32_t alive_ = 0;
};

} // namespace mote::gpu
