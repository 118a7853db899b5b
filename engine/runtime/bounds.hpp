#pragma once

#include "runtime/player.hpp"

namespace mote {

// Plays the effect up to `time`, or until it has settled if that is later, and returns a box around its
// particles and the scene's objects other than infinite planes. Outliers are ignored, so that one distant
// spark does not make the rest look small.
BoundingBox measure_bounds(Player& player, double time);

// Returns a representative time, in seconds, for a still picture or a measurement.
double showcase_time(const Program& program);

} // namespace mote
