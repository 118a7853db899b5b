#pragma once

namespace CLI {
class App;
}

// Help with typing the commands. Call these once the commands are defined.
namespace mote::usage {

// `mote completion SHELL`, which prints a script that is made from the definitions.
void add_completion_command(CLI::App& app);

// Ends each command's --help with examples.
void add_examples(CLI::App& app);

} // namespace mote::usage
