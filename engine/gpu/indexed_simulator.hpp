#pragma once

#include "gl/async.hpp"
#include "gpu/id_allocator.hpp"
#include "gpu/indexed_sources.hpp"
#include "gpu/vertex_source.hpp"

namespace mote::gpu {

// The common part of `pingpong` and `stateless`. On both, a shader can fetch any particle by its index in the
// range of allocated ids. The vertex shader therefore computes the vertex data itself, and sorting and
// reading back use fragment shaders.
class IndexedSimulator : public Simulator {
public:
    ~IndexedSimulator() override;

    void raise_capacity() override { ids_.raise_capacity(); }
    void remove_dead() override {}
    void dispatch_events(size_t /*event*/, Simulator& /*target*/,
                         const KernelInputs& /*target_inputs*/) override {}

    VertexData prepare(size_t draw, const KernelInputs& inputs, const Point& view) override;
    void request_counts(const KernelInputs& inputs) override;
    std::optional<ParticleCounts> poll_counts() override;
    ParticleCounts particle_counts(const KernelInputs& inputs) override;
    StateRows read_state(const KernelInputs& inputs) override;

protected:
    IndexedSimulator(const EmitterProgram& program, Backend backend, gl::Device& device);

    // Updates the id allocator, and whatever depends on it, to the step.
    virtual void advance_to(int64_t step) = 0;
    // Sets the inputs of the shaders' `fetch`. An override fills in its part of `emitter_`, and then calls
    // this.
    virtual void bind_fetch(gl::Device& device, const KernelInputs& inputs);
    // Sets the inputs of shaders/indexed/spawn_batches.glsl. Call it before `bind_fetch`.
    void bind_spawn_batches(gl::Device& device, const gl::Buffer& batches, size_t first, size_t count);
    // Appends the batches that cover the first `admitted` spawns. Each starts with its first id, and is
    // followed by `hoisted`.
    static void append_batches(const SpawnRequest& spawns, uint32_t first_id, uint32_t admitted,
                               std::span<const uint32_t> hoisted, std::vector<uint32_t>& words);

    const EmitterProgram& program_;
    gl::Device& device_;
    IndexedSources sources_;
    IdAllocator ids_;
    // This matches the block Emitter in shaders/indexed/particle.glsl.
    struct {
        Grid ring;
        uint32_t step_number = 0, first_id = 0, id_count = 0, first_batch = 0, batch_count = 0;
    } emitter_;

private:
    class ComputedVertices;
    // Counts live particles with an occlusion query, and so reads none of them back.
    class Counter;
    void start_counting(const gl::FragmentCounter& query, const KernelInputs& inputs);

    std::vector<std::unique_ptr<ComputedVertices>> vertices_; // These three are created at first use.
    std::optional<TexturePass> state_pass_;
    std::unique_ptr<Counter> counter_;
    gl::FragmentCounter polled_query_{device_};
    uint64_t polled_dropped_ = 0;
    gl::Buffer copies_, table_;
};

// These two need desktop OpenGL 3.3, and an emitter that the back end supports. Both arguments must outlive
// the simulator.
std::unique_ptr<Simulator> make_pingpong_simulator(const EmitterProgram& program, gl::Device& device);
std::unique_ptr<Simulator> make_stateless_simulator(const EmitterProgram& program, gl::Device& device);

} // namespace mote::gpu
