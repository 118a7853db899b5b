#include "gpu/backends.hpp"

#include "gl/device.hpp"
#include "gpu/compute_simulator.hpp"
#include "gpu/indexed_simulator.hpp"

#include <cassert>

namespace mote::gpu {

std::unique_ptr<Simulator> make_simulator(Backend backend, const EmitterProgram& emitter,
                                          gl::Device& device) {
    assert(backend == Backend::compute || backend == Backend::pingpong || backend == Backend::stateless);
    return (backend == Backend::compute    ? make_compute_simulator
            : backend == Backend::pingpong ? make_pingpong_simulator
                                           : make_stateless_simulator)(emitter, device);
}

GpuCapabilities GlProvider::capabilities() { return device_().capabilities().simulation; }

std::unique_ptr<Simulator> GlProvider::make_simulator(Backend backend, const EmitterProgram& emitter) {
    return gpu::make_simulator(backend, emitter, device_());
}

} // namespace mote::gpu
