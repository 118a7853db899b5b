#pragma once

#include <cstdio>

namespace mote::system {

bool is_terminal(FILE* stream);

// Converts main()'s arguments to UTF-8, and switches the console to UTF-8 until the program exits. Call it
// once.
void use_utf8(int& argc, char**& argv);

} // namespace mote::system
