#include "gpu/backends.hpp"

#include "cpu/cpu_simulator.hpp"
#include "gl/context.hpp"
#include "gpu/compute_simulator.hpp"
#include "gpu/indexed_simulator.hpp"

namespace mote {

std::unique_ptr<Simulator> gpu::make_simulator(Backend backend, const EmitterProgram& emitter,
                                               gl::ProgramCache& cache) {
    return (backend == Backend::compute    ? make_compute_simulator
            : backend == Backend::pingpong ? make_pingpong_simulator
                                           : make_stateless_simulator)(emitter, cache);
}

Backends::Backends(Backend requested, int threads, std::function<void()> require_context)
    : requested_(requested), need_context_(std::move(require_context)), workers_(threads),
      programs_(std::make_unique<gl::ProgramCache>()) {}

Backends::~Backends() = default;

BackendChoice Backends::choose(const EmitterProgram& emitter) {
    return choose_backend(emitter, requested_, [this] {
        if (!gpu_) {
            try {
                need_context_();
                gpu_ = gl::abilities();
            } catch (const Unsupported& missing) {
                gpu_ = {.no_gpu_reason = missing.what()};
            }
        }
        return *gpu_;
    });
}

SimulatorFactory Backends::factory() {
    return [this](const EmitterProgram& emitter) {
        const Backend backend = choose(emitter).backend;
        return backend == Backend::cpu ? cpu::make_simulator(emitter, workers_)
                                       : gpu::make_simulator(backend, emitter, *programs_);
    };
}

SimulatorFactory Backends::cpu_factory() {
    return [this](const EmitterProgram& emitter) { return cpu::make_simulator(emitter, workers_); };
}

} // namespace mote
