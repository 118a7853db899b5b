#pragma once

#include "compiler/program.hpp"

namespace mote::gpu {

// The compute shaders that are generated for an emitter.
std::string spawn_source(const EmitterProgram& program);
std::string step_source(const EmitterProgram& program);
std::string probe_source(const EmitterProgram& program, const Interaction& interaction);
std::string sum_source(const EmitterProgram& program, const Interaction& interaction);
std::string look_source(const EmitterProgram& program, const Draw& draw);
std::string state_source(const EmitterProgram& program);

// Whether `step` also removes the dead, as it goes. Interactions need them gone before it.
inline bool step_compacts(const EmitterProgram& program) { return program.interactions.empty(); }

// All of them, each with its title.
std::vector<std::pair<std::string, std::string>> compute_sources(const EmitterProgram& program);

} // namespace mote::gpu
