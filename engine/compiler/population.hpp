#pragma once

#include "compiler/emission.hpp"

namespace mote {

// About the most particles that an emitter's own rate and bursts keep alive, with the parameters at their
// defaults and no capacity. Census bounds this from above; here, what cannot be told is counted low.
double expected_peak(const EmitterContext& context, const Emission& emission);

} // namespace mote
