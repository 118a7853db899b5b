#pragma once

// Ctrl+C, a request to terminate, or the terminal closing.
namespace mote::system {

// From now on the first one is only noted, so that the program can tidy up. A second ends it at once.
void defer_interruptions();
bool is_interrupted();
// Ends the program as the noted one would have, so that a calling script stops too.
void end_if_interrupted();

} // namespace mote::system
