#pragma once

#include "api/prewarm_cache.hpp"
#include "compiler/analysis/backend_choice.hpp"
#include "exec/thread_pool.hpp"
#include "runtime/simulator.hpp"

namespace mote {

// Keeps a host's graphics state saved while it lives, and then restores it. Null if there is nothing to save.
using GpuScope = std::shared_ptr<void>;

// Everything that the core needs from a graphics API to simulate on the GPU.
class GpuProvider {
public:
    virtual ~GpuProvider() = default;

    // Called at most once, and only if an emitter might run on the GPU. Throws Unsupported if there is no
    // GPU.
    virtual GpuCapabilities capabilities() = 0;
    // `backend` is a GPU back end that can run the emitter. The provider must outlive the simulator.
    virtual std::unique_ptr<Simulator> make_simulator(Backend backend, const EmitterProgram& emitter) = 0;
    // Overridden where Mote shares the graphics context with a host.
    virtual GpuScope save_host_state() { return nullptr; }
    // Returns whether the graphics context is gone. Its simulators may then only be destroyed.
    virtual bool is_lost() { return false; }
};

// Chooses a back end for each emitter and creates its simulator. The selector must outlive its simulators.
class BackendSelector {
public:
    // `threads` includes the calling thread, and 0 uses every core. Without `gpu`, only `cpu` is available.
    BackendSelector(Backend requested, int threads, std::unique_ptr<GpuProvider> gpu = nullptr);
    // Returns a selector for measuring an effect. It runs every emitter on the CPU, where `depth` colliders
    // miss.
    static std::shared_ptr<BackendSelector> for_measuring(int threads);

    // Throws Unsupported if the caller or the effect names a back end that cannot run the emitter.
    BackendChoice choose(const EmitterProgram& emitter);
    // `backend` is `cpu`, or what `choose` returned for this emitter.
    std::unique_ptr<Simulator> make_simulator(Backend backend, const EmitterProgram& emitter);
    // Hold the result around any use of a GPU simulator. Nested scopes share one saved state.
    [[nodiscard]] GpuScope enter_gpu();

    // Retires the GPU if it has been lost. `choose` and `enter_gpu` do this too. Until `replace_gpu`, every
    // emitter then runs on `cpu`.
    void check_gpu();
    bool has_lost_gpu() const { return !gpu_ && !lost_gpus_.empty(); }
    size_t gpu_losses() const { return lost_gpus_.size(); }
    void replace_gpu(std::unique_ptr<GpuProvider> gpu);

    Backend requested() const { return requested_; }
    cpu::ThreadPool& workers() { return workers_; }
    int threads() const { return workers_.threads(); }

    // What the playbacks of one selector share.
    const std::shared_ptr<Level> level = std::make_shared<Level>();
    PrewarmCache prewarms;
    mote_allocator allocator{};

private:
    const GpuCapabilities& gpu_capabilities();

    Backend requested_;
    bool is_for_measuring_ = false;
    cpu::ThreadPool workers_;
    std::unique_ptr<GpuProvider> gpu_;
    std::vector<std::unique_ptr<GpuProvider>> lost_gpus_; // They must outlive their simulators.
    std::optional<GpuCapabilities> capabilities_;
    std::weak_ptr<void> open_scope_;
};

} // namespace mote
