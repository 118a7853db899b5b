#pragma once

#include <string>

namespace mote::bench {

// Prints the time from a save to the new picture, for a copy of each effect of the folder.
int measure_reloads(const std::string& folder);

} // namespace mote::bench
