#pragma once

#include "compiler/analysis/backend_choice.hpp"

#include <string>

namespace mote::gl {

using Function = void (*)();

// Finds the functions of the current context. Throws Unsupported if it is older than OpenGL 3.3.
void load_functions(Function (*find)(const char* name));

// These ask the current context.
GpuCapabilities abilities();
std::string renderer_name();
void finish();

} // namespace mote::gl
