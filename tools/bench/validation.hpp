#pragma once

namespace mote::bench {

// Prints how the cost of `mote validate` grows with the number of files, and with the size of one.
int measure_validation();

} // namespace mote::bench
