#pragma once

#include "gpu/particle_buffers.hpp"
#include "gpu/sorter.hpp"

namespace mote::gpu {

// Joins an emitter's particles into strips, for one draw. The program must outlive it.
class StripLinker {
public:
    StripLinker(const EmitterProgram& program, const ir::Kernel& strip_kernel, gl::Device& device);

    // Computes an array for each StripInput, and binds them for the draw's kernel. The particles must be
    // bound.
    void link(const ParticleBuffers& particles, const KernelInputs& inputs, Sorter& sorter);

private:
    ComputePass find_points_, link_;
    gl::Buffer points_, keys_, places_;
};

} // namespace mote::gpu
