#include "gpu/strip_linker.hpp"

#include "draw/shader_source.hpp"
#include "gpu/compute_sources.hpp"

namespace mote::gpu {

StripLinker::StripLinker(const EmitterProgram& program, const ir::Kernel& strip_kernel, gl::Device& device)
    : find_points_(device, strip_source(program, strip_kernel), &strip_kernel),
      link_(device, shader_source("compute/link_strips.comp")), points_(device), keys_(device),
      places_(device) {}

void StripLinker::link(const ParticleBuffers& particles, const KernelInputs& inputs, Sorter& sorter) {
    const size_t array_bytes = size_t{particles.slots} * 4;
    points_.reserve(3 * array_bytes);
    keys_.reserve(2 * array_bytes);
    places_.reserve(static_cast<size_t>(StripInput::count) * array_bytes);
    particles.device.set_storage(slots::storage::streams, points_);
    particles.device.set_storage(slots::storage::keys, keys_);
    particles.device.set_storage(slots::storage::strips, places_);
    particles.dispatch(find_points_.with_uniforms(inputs.uniforms));
    sorter.sort(particles.max_count, particles.slots);
    link_.dispatch(1);
}

} // namespace mote::gpu
