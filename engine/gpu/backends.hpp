#pragma once

#include "compiler/analysis/backend_choice.hpp"
#include "cpu/thread_pool.hpp"
#include "runtime/simulator.hpp"

namespace mote {

namespace gl {
class ProgramCache;
}

namespace gpu {
// On one of the three GPU back ends, which must be able to run it in the current context.
std::unique_ptr<Simulator> make_simulator(Backend backend, const EmitterProgram& emitter,
                                          gl::ProgramCache& cache);
} // namespace gpu

// Gives each emitter a simulator on the back end that suits it. It must outlive them.
class Backends {
public:
    // `require_context` makes an OpenGL context current or throws Unsupported; it is called only if the GPU
    // matters.
    Backends(Backend requested, int threads, std::function<void()> require_context);
    ~Backends();
    Backends(const Backends&) = delete;
    Backends& operator=(const Backends&) = delete;

    BackendChoice choose(const EmitterProgram& emitter);
    SimulatorFactory factory();
    SimulatorFactory cpu_factory();
    cpu::ThreadPool& workers() { return workers_; }
    int threads() const { return workers_.threads(); }

private:
    Backend requested_;
    std::function<void()> need_context_;
    std::optional<GpuCapabilities> gpu_;
    cpu::ThreadPool workers_;
    std::unique_ptr<gl::ProgramCache> programs_;
};

} // namespace mote
