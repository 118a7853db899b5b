#pragma once

#include "compiler/program.hpp"

namespace mote::gpu {

// The compute shaders that are generated for an emitter.
std::string spawn_source(const EmitterProgram& program);
std::string step_source(const EmitterProgram& program);
std::string probe_source(const EmitterProgram& program, const Interaction& interaction);
std::string sum_source(const EmitterProgram& program, const Interaction& interaction);
std::string draw_source(const EmitterProgram& program, const Draw& draw);
std::string strip_source(const EmitterProgram& program, const ir::Kernel& strip_kernel);
std::string lights_source(const Draw& draw);
std::string state_source(const EmitterProgram& program);

// Returns whether the step shader also removes dead particles. Interactions need them removed earlier.
inline bool step_compacts(const EmitterProgram& program) { return program.interactions.empty(); }

// Returns all of an emitter's compute shaders, each with a title.
std::vector<std::pair<std::string, std::string>> compute_sources(const EmitterProgram& program);

} // namespace mote::gpu
