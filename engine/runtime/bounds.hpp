#pragma once

#include "runtime/player.hpp"

namespace mote {

// Plays the effect for the seconds before `time`, or until it has settled, and returns a box around what was
// seen, with the scene's objects but for endless planes. A few strays are left out, so that one far spark
// does not shrink the rest.
BoundingBox measure_bounds(Player& player, double time);

// A time at which the effect shows what it does.
double showcase_time(const Program& program);

} // namespace mote
