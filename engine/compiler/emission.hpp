#pragma once

#include "compiler/context.hpp"

namespace mote {

// Bounds on how much an emitter gives birth to, over all its copies. Any may be infinite.
struct Output {
    double rate = 0;
    std::vector<double> burst_counts; // For each burst of the schedule.
    std::vector<double> event_counts; // For each event.
    double lifetime = 0, shortest_life = 0;

    // The most births in any stretch of `seconds`.
    double births_within(const Schedule& schedule, double seconds) const;
};

// On the effect's clock; infinite if there is none.
double last_birth(const Schedule& schedule);

struct Emission {
    Schedule schedule;
    Output worst, typical;
    bool can_be_killed = false, can_bounce = false;
};

Emission trace_emission(const EmitterContext& context, Float lifetime, std::span<const Float> event_counts);

} // namespace mote
