#pragma once

#include "gl/device.hpp"
#include "runtime/simulator.hpp"

namespace mote::gpu {

// Creates a simulator that uses compute shaders, which need OpenGL 4.3. Both arguments must outlive it.
std::unique_ptr<Simulator> make_compute_simulator(const EmitterProgram& program, gl::Device& device);

} // namespace mote::gpu
