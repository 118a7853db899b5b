#pragma once

#include "compiler/tracing/lifecycle.hpp"

namespace mote {

// Bounds on how much an emitter gives birth to, over all its copies. Any may be infinite.
struct EmissionBounds {
    double rate = 0;
    std::vector<double> burst_counts; // For each burst of the schedule.
    std::vector<double> event_counts; // For each event.
    double lifetime = 0, min_lifetime = 0;

    // The most births in any stretch of `seconds`.
    double spawns_within(const Schedule& schedule, double seconds) const;
};

// On the effect's clock; infinite if there is none.
double last_spawn_time(const Schedule& schedule);

struct EmitterBounds {
    Schedule schedule;
    EmissionBounds worst, typical;
    bool can_be_killed = false, can_bounce = false;
};

EmitterBounds trace_emitter_bounds(const EmitterContext& context, Float lifetime,
                                   std::span<const Float> event_counts);

// As EmitterProgram::farthest. `reach` is that of its renderers.
double derive_bounding_radius(const EmitterContext& context, const Lifecycle& life, Float reach,
                              double max_lifetime);

} // namespace mote
