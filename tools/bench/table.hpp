#pragma once

#include <string>
#include <vector>

namespace mote::bench {

// Prints the table of speed, with a column for each instruction set. Only rows whose titles hold `filter`
// run.
void print_speed_table(const std::vector<std::string>& targets, const std::string& filter);

} // namespace mote::bench
