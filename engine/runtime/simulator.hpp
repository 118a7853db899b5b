#pragma once

#include "compiler/program.hpp"
#include "runtime/level.hpp"
#include "runtime/particle_lights.hpp"

#include <functional>
#include <memory>
#include <span>

namespace mote {

struct Snapshot; // snapshot.hpp
namespace cpu {
class ThreadPool; // exec/thread_pool.hpp
}

using Point = std::array<double, 3>;

struct BoundingBox {
    Point low{-1, -1, -1}, high{1, 1, 1};
};
// Grows `total` to contain `part`.
void merge_bounds(std::optional<BoundingBox>& total, const BoundingBox& part);

// What an emitter's kernels read besides the particles.
struct KernelInputs {
    std::span<const double> uniforms;
    std::span<const float> nearest_copy; // Metres from each copy to its nearest; empty if no kernel reads it.
    int64_t step = 0;                    // Uniform::step, unwrapped.
    // The uniforms of the next frame, or empty if another step comes first. A back end may use them to
    // compute render data while the particles are in the cache. Equal frame numbers imply equal uniforms.
    std::span<const double> frame = {};
    uint64_t frame_number = 0;
    Level* level = nullptr;    // Set for a step or a spawn.
    void* user_data = nullptr; // For mote_segment.
};

// The particles that one emitter is asked to spawn.
struct SpawnRequest {
    std::vector<SpawnBatch> batches; // These cover at least as many of `count` as can fit.
    uint64_t count = 0;
};

struct ParticleCounts {
    uint32_t alive = 0;   // At the end of the last step.
    uint64_t dropped = 0; // Spawns refused for lack of capacity, since the last reset.
};

// How a draw divides into slices: runs of particles whose render data fits in the cache.
struct Slicing {
    size_t particles = 0;
    size_t slice_size = 0;              // It is 0 if the draw must be prepared whole.
    cpu::ThreadPool* workers = nullptr; // The threads that the simulator uses.
};

// The outputs of a `state` kernel, with one row of words for each particle.
struct StateRows {
    StateRows(const ir::Kernel& state, size_t rows) : width(state.outputs.size()), words(width * rows) {}

    size_t width;
    std::vector<uint32_t> words;

    // Fills `count` rows from `first` on. `word(column, i)` returns one output of the row first + i.
    template <class Word>
    void fill(size_t first, size_t count, const Word& word) {
        for (size_t i = 0; i < count; ++i)
            for (size_t column = 0; column < width; ++column)
                words[(first + i) * width + column] = word(column, i);
    }
};

// Simulates one emitter's particles on one back end. Every back end keeps particles in spawn order and
// removes the dead at the start of the next step, so all back ends agree on ids, order and dropped spawns.
class Simulator {
public:
    virtual ~Simulator() = default;

    // Removes all particles and resets the counts. The next particle gets the id `next_id`.
    virtual void reset(uint32_t next_id) = 0;
    // Makes room for bursts that the host requests, up to the capacity that the file states or else the
    // limit.
    virtual void raise_capacity() = 0;
    virtual size_t particle_bytes() const { return 0; } // In CPU memory.
    // A stateless simulator needs no call for a step without spawns, and only the simulator that saved a
    // snapshot can restore it.
    virtual bool is_stateless() const { return false; }

    // Names the simulator of the emitter's parent, which must outlive this one. Returns false if that is on
    // another back end.
    virtual bool set_parent(const Simulator& /*parent*/) { return false; }

    // A step is `remove_dead`, then `advance` for each substep, then any number of `spawn`.
    virtual void remove_dead() = 0;
    // Appends the segments of a `host` collider to the level, for the caller to resolve before the next
    // `advance`. Without this call, `advance` asks the level by itself.
    virtual void append_segments(const KernelInputs& /*inputs*/) {}
    virtual void advance(const KernelInputs& inputs) = 0;
    // Spawns beyond the capacity are dropped and take no id.
    virtual void spawn(const SpawnRequest& request, const KernelInputs& inputs) = 0;
    // Spawns in `target` the particles that `event` has triggered since the last call, in their parents'
    // order. `target` may be this simulator, or a simulator on another back end.
    virtual void dispatch_events(size_t event, Simulator& target, const KernelInputs& target_inputs) = 0;

    // Calls `receive` with what an event for the host has queued, oldest first, and empties the queue.
    // Without `waits`, a GPU back end passes on only what has arrived from earlier calls.
    using EventReceiver = std::function<void(const SpawnRequest&)>;
    virtual void take_events(size_t /*event*/, bool /*waits*/, const EventReceiver& /*receive*/) {}
    virtual void discard_events(size_t /*event*/) {}

    // Calls `is_enough` with growing boxes around the drawn particles, until it returns true or a box
    // contains them all. Returns false without calling it if the bounds would have to be read back from a
    // GPU.
    virtual bool expand_bounds(const KernelInputs& /*inputs*/,
                               const std::function<bool(const BoundingBox&)>& /*is_enough*/) {
        return false;
    }
    // Computes and sorts the render data of one draw. `view` is the camera's forward direction. If the draw
    // is a single slice, the result is valid only as long as that of `prepare_slice`.
    virtual VertexData prepare(size_t draw, const KernelInputs& inputs, const Point& view) = 0;
    virtual Slicing slicing(size_t /*draw*/) const { return {}; }
    // Prepares the slice that starts at the particle `first`. Any number of threads may do so at once. The
    // result is valid until the calling thread prepares another slice, of any simulator.
    virtual VertexData prepare_slice(size_t /*draw*/, size_t /*first*/, const KernelInputs& /*inputs*/,
                                     const Point& /*view*/) const {
        return {};
    }

    // These two count the particles without waiting for the GPU. After a request, polling returns nothing
    // until the counts are known, and from then on returns them.
    virtual void request_counts(const KernelInputs& inputs) { polled_counts_ = particle_counts(inputs); }
    virtual std::optional<ParticleCounts> poll_counts() { return polled_counts_; }

    // On a GPU back end, the remaining functions wait for the GPU.
    virtual Snapshot save() = 0;
    virtual void restore(const Snapshot& snapshot, const KernelInputs& inputs) = 0;
    virtual ParticleCounts particle_counts(const KernelInputs& inputs) = 0;
    virtual StateRows read_state(const KernelInputs& inputs) = 0; // Includes particles that are not visible.
    // Appends the lights of a draw of a `light` renderer.
    virtual void read_lights(size_t draw, const DrawState& state, const KernelInputs& inputs,
                             std::vector<ParticleLight>& lights) {
        append_lights(prepare(draw, inputs, {}), state, lights);
    }

protected:
    std::optional<ParticleCounts> polled_counts_;
};

using SimulatorFactory = std::function<std::unique_ptr<Simulator>(const EmitterProgram&)>;

// Returns the slot count to grow to when `needed` particles no longer fit.
inline uint32_t grown_slot_count(const Capacity& capacity, uint64_t needed) {
    return static_cast<uint32_t>(std::min<uint64_t>(needed + needed / 2, capacity.max_slots));
}

} // namespace mote
