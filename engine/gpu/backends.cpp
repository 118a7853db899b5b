#include "gpu/backends.hpp"

#include "gl/context.hpp"
#include "gpu/compute_simulator.hpp"
#include "gpu/indexed_simulator.hpp"

#include <cassert>

namespace mote::gpu {

std::unique_ptr<Simulator> make_simulator(Backend backend, const EmitterProgram& emitter,
                                          gl::ProgramCache& cache) {
    assert(backend == Backend::compute || backend == Backend::pingpong || backend == Backend::stateless);
    return (backend == Backend::compute    ? make_compute_simulator
            : backend == Backend::pingpong ? make_pingpong_simulator
                                           : make_stateless_simulator)(emitter, cache);
}

GlProvider::GlProvider(std::function<void()> require_context)
    : require_context_(std::move(require_context)), programs_(std::make_unique<gl::ProgramCache>()) {}

GlProvider::~GlProvider() = default;

GpuCapabilities GlProvider::capabilities() {
    require_context_();
    return gl::abilities();
}

std::unique_ptr<Simulator> GlProvider::make_simulator(Backend backend, const EmitterProgram& emitter) {
    return gpu::make_simulator(backend, emitter, *programs_);
}

} // namespace mote::gpu
