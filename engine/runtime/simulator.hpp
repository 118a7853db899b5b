#pragma once

#include "compiler/program.hpp"

#include <functional>
#include <memory>
#include <span>

namespace mote {

struct Snapshot; // snapshot.hpp

// What an emitter's kernels read besides the particles.
struct KernelInputs {
    std::span<const double> uniforms;
    std::span<const float> nearest_copy; // For each copy; empty if no kernel reads it.
};

struct Births {
    std::vector<BirthBatch> batches; // They cover at least as many of the births as can be admitted.
    uint64_t count = 0;
};

struct Population {
    uint32_t alive = 0; // At the end of the last step.
    uint64_t dropped = 0;
};

// Particles ready to draw, in drawing order: in memory, or in buffers of the GPU that simulates them.
// They stay valid until the next call to the simulator.
struct Instances {
    std::span<const float> words;
    uint32_t device_buffer = 0;
    uint32_t device_command = 0; // Starts with the arguments of an indirect draw of one quad for each.
};

// One emitter's particles on one back end. Every back end keeps them in the order of their birth, and removes
// the dead at the start of the next step, so all of them give the same ids, order and dropped births.
class Simulator {
public:
    virtual ~Simulator() = default;

    // Removes all particles and restarts the counts. The next to be born gets `next_id`.
    virtual void reset(uint32_t next_id) = 0;
    // A step is `remove_dead`, then `advance` for each substep, then any number of `spawn`.
    virtual void remove_dead() = 0;
    virtual void advance(const KernelInputs& inputs) = 0;
    // Births beyond the capacity are dropped and take no id.
    virtual void spawn(const Births& births, const KernelInputs& inputs) = 0;
    // Gives the target the births that an event has led to since the last call, in the order of their
    // parents. The target may be this simulator itself, or one of another back end.
    virtual void hand_over(size_t event, Simulator& target, const KernelInputs& target_inputs) = 0;
    virtual Instances prepare(size_t draw, const KernelInputs& inputs) = 0;

    // On a GPU, the rest wait for it.
    virtual Snapshot save() = 0;
    virtual void restore(const Snapshot& snapshot) = 0;
    virtual Population population() = 0;
    virtual std::vector<ParticleState> read_state(const KernelInputs& inputs) = 0; // Those not visible too.
};

using SimulatorFactory = std::function<std::unique_ptr<Simulator>(const EmitterProgram&)>;

// How many slots to grow to when `needed` no longer fit.
inline uint32_t grown_slots(const Capacity& capacity, uint64_t needed) {
    return static_cast<uint32_t>(std::min<uint64_t>(needed + needed / 2, capacity.most_slots));
}

} // namespace mote
