#pragma once

#include "gpu/device_records.hpp"
#include "gpu/indexed_sources.hpp"
#include "gpu/roster.hpp"

namespace mote::gpu {

// What `pingpong` and `stateless` share. A shader can fetch any particle by its place in the roster's run of
// ids, so the vertex shader works out each record itself, and sorting and reading back are fragment shaders.
class IndexedSimulator : public Simulator {
public:
    ~IndexedSimulator() override;

    void raise_capacity() override { roster_.raise_capacity(); }
    void remove_dead() override {}
    void dispatch_events(size_t /*event*/, Simulator& /*target*/,
                         const KernelInputs& /*target_inputs*/) override {}

    Instances prepare(size_t draw, const KernelInputs& inputs, const Point& view) override;
    ParticleCounts particle_counts(const KernelInputs& inputs) override;
    std::vector<ParticleState> read_state(const KernelInputs& inputs) override;

protected:
    IndexedSimulator(const EmitterProgram& program, Backend backend, gl::ProgramCache& cache);

    // Brings the roster, and whatever goes by it, up to the step.
    virtual void turn_to(int64_t step) = 0;
    // Gives the program in use what `fetch` reads.
    virtual void bind_fetch(const gl::ShaderProgram& program, const KernelInputs& inputs);
    // The same for indexed/births.glsl.
    void bind_births(const gl::ShaderProgram& program, const gl::Buffer& batches, size_t first,
                     size_t count) const;
    // Those of the batches that hold the first `admitted` births, each starting with its first id.
    static void append_batches(const SpawnRequest& births, uint32_t first_id, uint32_t admitted,
                               std::span<const uint32_t> hoisted, std::vector<uint32_t>& words);

    const EmitterProgram& program_;
    gl::ProgramCache& cache_;
    IndexedSources sources_;
    IdAllocator roster_;

private:
    class Records;
    void for_each_piece(const KernelInputs& inputs,
                        const std::function<void(std::span<const ParticleState>)>& take);

    std::vector<std::unique_ptr<Records>> records_; // These two are made at first use.
    std::optional<TexturePass> state_pass_;
    gl::Buffer copies_, table_;
    gl::BufferView copies_view_, table_view_, batches_view_;
};

// Each needs a current context of OpenGL 3.3, and an emitter to which it has no `unsupported_reason`. Those
// and the cache must outlive it.
std::unique_ptr<Simulator> make_pingpong_simulator(const EmitterProgram& program, gl::ProgramCache& cache);
std::unique_ptr<Simulator> make_stateless_simulator(const EmitterProgram& program, gl::ProgramCache& cache);

} // namespace mote::gpu
