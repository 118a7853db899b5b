#pragma once

#include "exec/thread_pool.hpp"
#include "runtime/simulator.hpp"

namespace mote::cpu {

// Creates a SIMD simulator. The program and the thread pool must outlive it. Its results are bit-identical
// for any number of threads.
std::unique_ptr<Simulator> make_simulator(const EmitterProgram& program, ThreadPool& thread_pool,
                                          const mote_allocator& allocator = {});

} // namespace mote::cpu
