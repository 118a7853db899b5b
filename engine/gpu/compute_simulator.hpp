#pragma once

#include "gl/program_cache.hpp"
#include "runtime/simulator.hpp"

namespace mote::gpu {

// Needs a current context of OpenGL 4.3. That, the program and the cache must outlive it.
std::unique_ptr<Simulator> make_compute_simulator(const EmitterProgram& program, gl::ProgramCache& cache);

} // namespace mote::gpu
