#pragma once

#include "compiler/life.hpp"

namespace mote {

// As EmitterProgram::farthest. `reach` is that of its renderers.
double farthest_drawn(const EmitterContext& context, const Life& life, Float reach, double longest_life);

} // namespace mote
