#pragma once

#include <string>
#include <vector>

// The commands of mote_bench. Each prints a Markdown table; those that return an int return the exit status.
namespace mote::bench {

// Prints the speed table, with a column for each SIMD target. Runs only the rows whose titles contain
// `filter`.
void print_speed_table(const std::vector<std::string>& targets, const std::string& filter);

// Prints the latency from saving a file to drawing the reloaded effect, for a copy of each effect in
// `folder`.
int measure_reloads(const std::string& folder);

// Prints how the cost of `mote validate` scales with the number of files and with the size of one file.
int measure_validation();

} // namespace mote::bench
