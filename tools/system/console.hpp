#pragma once

#include <cstdio>

namespace mote::system {

bool is_terminal(FILE* stream);

// Makes main()'s arguments UTF-8, and has the console show UTF-8 until the program ends. Call it once.
void use_utf8(int& argc, char**& argv);

} // namespace mote::system
