#pragma once

#include "compiler/program.hpp"

#include <bit>
#include <functional>
#include <memory>
#include <span>

namespace mote {

struct Snapshot; // snapshot.hpp
namespace gpu {
class DeviceRecords; // gpu/device_records.hpp
}

using Point = std::array<double, 3>;

struct BoundingBox {
    Point low{-1, -1, -1}, high{1, 1, 1};
};
void include(std::optional<BoundingBox>& all, const BoundingBox& part);

// What an emitter's kernels read besides the particles.
struct KernelInputs {
    std::span<const double> uniforms;
    std::span<const float> nearest_copy; // For each copy; empty if no kernel reads it.
    int64_t step = 0;                    // Uniform::step, unwrapped.
    // The uniforms of the frame that this work leads up to, if no other step comes first. A back end may then
    // work out the looks while it has the particles at hand. Equal numbers mean equal uniforms.
    std::span<const double> frame = {};
    uint64_t frame_number = 0;
};

struct SpawnRequest {
    std::vector<SpawnBatch> batches; // They cover at least as many of the births as can be admitted.
    uint64_t count = 0;
};

struct ParticleCounts {
    uint32_t alive = 0; // At the end of the last step.
    uint64_t dropped = 0;
};

// The records of one draw: in memory, or on the GPU that simulates them. They stay valid until the particles
// change, or that draw is prepared again.
struct Instances {
    size_t count = 0; // With those that are not visible. Where only the GPU knows it, a bound.
    const float* planes = nullptr;
    size_t stride = 0;               // Floats from one plane to the next.
    const uint32_t* order = nullptr; // The places to draw, in turn; null for the order of birth.
    gpu::DeviceRecords* device = nullptr;

    // A word of the record at a place, in memory.
    float word(const Draw& draw, size_t place, size_t index) const;
};

// One emitter's particles on one back end. Every back end keeps them in the order of their birth, and removes
// the dead at the start of the next step, so all of them give the same ids, order and dropped births.
class Simulator {
public:
    virtual ~Simulator() = default;

    // Removes all particles and restarts the counts. The next to be born gets `next_id`.
    virtual void reset(uint32_t next_id) = 0;
    // From now on it goes by Capacity::opened.
    virtual void raise_capacity() = 0;
    // If so, a step without births may be left out, and only the simulator that saved a snapshot can use it.
    virtual bool is_stateless() const { return false; }

    // A step is `remove_dead`, then `advance` for each substep, then any number of `spawn`.
    virtual void remove_dead() = 0;
    virtual void advance(const KernelInputs& inputs) = 0;
    // Births beyond the capacity are dropped and take no id.
    virtual void spawn(const SpawnRequest& births, const KernelInputs& inputs) = 0;
    // Gives the target the births that an event has led to since the last call, in the order of their
    // parents. The target may be this simulator itself, or one of another back end.
    virtual void dispatch_events(size_t event, Simulator& target, const KernelInputs& target_inputs) = 0;
    // After the last step before a frame, with that frame's inputs. It need do nothing.
    virtual void precompute_frame(const KernelInputs& /*inputs*/) {}

    // Calls `is_enough` with ever larger boxes around what is drawn, until it says so or they hold all of it.
    // False, and it is never called, where that would mean waiting for a GPU.
    virtual bool expand_bounds(const KernelInputs& /*inputs*/,
                               const std::function<bool(const BoundingBox&)>& /*is_enough*/) {
        return false;
    }
    // `view` is the direction that the camera looks in.
    virtual Instances prepare(size_t draw, const KernelInputs& inputs, const Point& view) = 0;

    // On a GPU, the rest wait for it.
    virtual Snapshot save() = 0;
    virtual void restore(const Snapshot& snapshot, const KernelInputs& inputs) = 0;
    virtual ParticleCounts particle_counts(const KernelInputs& inputs) = 0;
    virtual std::vector<ParticleState> read_state(const KernelInputs& inputs) = 0; // Those not visible too.
};

using SimulatorFactory = std::function<std::unique_ptr<Simulator>(const EmitterProgram&)>;

// How many slots to grow to when `needed` no longer fit.
inline uint32_t grown_slot_count(const Capacity& capacity, uint64_t needed) {
    return static_cast<uint32_t>(std::min<uint64_t>(needed + needed / 2, capacity.max_slots));
}

// From the outputs of a `state` kernel: word(index, particle).
template <class Word>
void decode_states(std::span<ParticleState> states, const Word& word) {
    for (size_t particle = 0; particle < states.size(); ++particle) {
        std::array<uint32_t, sizeof(ParticleState) / 4> words{};
        for (size_t index = 0; index < words.size(); ++index)
            words[index] = word(index, particle);
        states[particle] = std::bit_cast<ParticleState>(words);
    }
}

} // namespace mote
