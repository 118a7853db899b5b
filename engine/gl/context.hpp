#pragma once

#include "compiler/backend_choice.hpp"

#include <string>

namespace mote::gl {

using Function = void (*)();

// Finds the functions of the current context. Throws Unsupported if it is older than OpenGL 3.3.
void load_functions(Function (*find)(const char* name));

// These ask the current context.
GpuAbilities abilities();
std::string renderer_name();
void finish();

} // namespace mote::gl
