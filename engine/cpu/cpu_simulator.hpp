#pragma once

#include "cpu/thread_pool.hpp"
#include "runtime/simulator.hpp"

namespace mote::cpu {

// The program and the workers must outlive it. Its results are the same, bit for bit, for any number of
// threads.
std::unique_ptr<Simulator> make_simulator(const EmitterProgram& program, ThreadPool& workers);

} // namespace mote::cpu
