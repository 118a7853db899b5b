#pragma once

// Handles interruptions: Ctrl+C, a termination request, or the terminal closing.
namespace mote::system {

// Makes the first interruption only set a flag, so that the program can clean up. A second one exits
// immediately.
void defer_interruptions();
bool is_interrupted();
// If an interruption is pending, exits as it would have, so that a calling script stops too.
void end_if_interrupted();

} // namespace mote::system
