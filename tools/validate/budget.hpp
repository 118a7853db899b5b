#pragma once

#include "validate/batch.hpp"

namespace mote::validation {

// Against the most that the effect can take, with its parameters anywhere in their ranges.
void check_budgets(const Program& program, uint64_t asset_bytes, const Checks& checks,
                   Diagnostics& diagnostics);

} // namespace mote::validation
