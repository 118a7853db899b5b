#pragma once

#include "runtime/player.hpp"

namespace mote::cli {

// About a second of CPU time. The unit is one step of one particle.
inline constexpr double default_search_budget = 2e8;

// Returns the time in seconds at which the effect is at its fullest: it has close to its peak particle count,
// and the particles have spread out but not yet faded or left the scene camera's view. The estimate from
// `showcase_time` is kept if it qualifies.
//
// The function simulates `player`, which should use the CPU back end, at most twice over as many steps as
// `budget` pays for. The result depends only on the effect, its seed and parameters, and the budget.
double find_fullest_time(Player& player, double budget = default_search_budget);

} // namespace mote::cli
