#include "api/backend_selector.hpp"

#include "cpu/cpu_simulator.hpp"

#include <cassert>
#include <utility>

namespace mote {

BackendSelector::BackendSelector(Backend requested, int threads, std::unique_ptr<GpuProvider> gpu)
    : requested_(requested), workers_(threads), gpu_(std::move(gpu)) {}

std::shared_ptr<BackendSelector> BackendSelector::for_measuring(int threads) {
    auto selector = std::make_shared<BackendSelector>(Backend::cpu, threads);
    selector->is_for_measuring_ = true;
    return selector;
}

const GpuCapabilities& BackendSelector::gpu_capabilities() {
    if (capabilities_)
        return *capabilities_;
    if (!gpu_)
        return capabilities_.emplace(
            GpuCapabilities{.no_gpu_reason = "this world was not made by a GlRenderer"});
    try {
        return capabilities_.emplace(gpu_->capabilities());
    } catch (const Unsupported& error) {
        return capabilities_.emplace(GpuCapabilities{.no_gpu_reason = error.what()});
    }
}

BackendChoice BackendSelector::choose(const EmitterProgram& emitter) {
    if (is_for_measuring_)
        return {Backend::cpu, "it is being measured"};
    BackendChoice choice = choose_backend(emitter, requested_, [this] { return gpu_capabilities(); });
    if (choice.backend == Backend::cpu)
        return choice;
    check_gpu();
    return has_lost_gpu() ? BackendChoice{Backend::cpu, "the graphics context has been lost"} : choice;
}

void BackendSelector::check_gpu() {
    if (gpu_ && open_scope_.expired() && gpu_->is_lost())
        lost_gpus_.push_back(std::exchange(gpu_, nullptr));
}

void BackendSelector::replace_gpu(std::unique_ptr<GpuProvider> gpu) {
    assert(has_lost_gpu());
    gpu_ = std::move(gpu);
    capabilities_.reset();
}

std::unique_ptr<Simulator> BackendSelector::make_simulator(Backend backend, const EmitterProgram& emitter) {
    if (backend == Backend::cpu)
        return cpu::make_simulator(emitter, workers_, allocator);
    assert(gpu_);
    return gpu_->make_simulator(backend, emitter);
}

GpuScope BackendSelector::enter_gpu() {
    check_gpu();
    GpuScope scope = open_scope_.lock();
    if (!scope && gpu_)
        open_scope_ = scope = gpu_->save_host_state();
    return scope;
}

} // namespace mote
