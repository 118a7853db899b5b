#pragma once

#include "compiler/program.hpp"

namespace mote::gpu {

// The compute shaders that are generated for an emitter.
std::string spawn_source(const EmitterProgram& program);
std::string step_source(const EmitterProgram& program);
std::string look_source(const EmitterProgram& program, const Draw& draw);
std::string state_source(const EmitterProgram& program);

// All of them, each with its title.
std::vector<std::pair<std::string, std::string>> compute_sources(const EmitterProgram& program);

} // namespace mote::gpu
