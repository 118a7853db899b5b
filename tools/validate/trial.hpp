#pragma once

#include "validate/batch.hpp"

namespace mote::validation {

// Plays an effect on the CPU, looks at every particle after every step, and reports what goes wrong.
Trial run_trial(const std::shared_ptr<const Program>& program, double seconds, int threads,
                Diagnostics& diagnostics);

} // namespace mote::validation
