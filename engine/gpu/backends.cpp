#include "gpu/backends.hpp"

#include "cpu/cpu_simulator.hpp"
#include "gl/context.hpp"
#include "gpu/compute_simulator.hpp"

namespace mote {

Backends::Backends(Backend requested, int threads, std::function<void()> need_context)
    : requested_(requested), need_context_(std::move(need_context)), workers_(threads),
      programs_(std::make_unique<gl::ProgramCache>()) {}

Backends::~Backends() = default;

BackendChoice Backends::choose(const EmitterProgram& emitter) {
    return choose_backend(emitter, requested_, [this] {
        if (!gpu_) {
            try {
                need_context_();
                gpu_ = gl::abilities();
            } catch (const Unsupported& missing) {
                gpu_ = {.no_compute = missing.what()};
            }
        }
        return *gpu_;
    });
}

SimulatorFactory Backends::factory() {
    return [this](const EmitterProgram& emitter) {
        return choose(emitter).backend == Backend::compute ? gpu::make_compute_simulator(emitter, *programs_)
                                                           : cpu::make_simulator(emitter, workers_);
    };
}

SimulatorFactory Backends::cpu_factory() {
    return [this](const EmitterProgram& emitter) { return cpu::make_simulator(emitter, workers_); };
}

} // namespace mote
