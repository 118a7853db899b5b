#pragma once

namespace CLI {
class App;
}

// Shell completion and help examples. Call these functions after all other subcommands are defined.
namespace mote::usage {

// Adds `mote completion SHELL`, which generates a completion script from the CLI11 definitions.
void add_completion_command(CLI::App& app);

// Appends examples to each command's --help.
void add_examples(CLI::App& app);

} // namespace mote::usage
