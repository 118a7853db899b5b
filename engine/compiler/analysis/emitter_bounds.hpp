#pragma once

#include "compiler/tracing/lifecycle.hpp"

namespace mote {

// Bounds on an emitter's emission, summed over its copies. Any bound may be infinite.
struct EmissionBounds {
    double rate = 0;
    std::vector<double> burst_counts; // Particles per firing, for each burst of the schedule.
    std::vector<double> event_counts; // Particles per trigger, for each event.
    double lifetime = 0, min_lifetime = 0;

    // Returns an upper bound on the particles spawned in any interval of length `seconds`.
    double spawns_within(const Schedule& schedule, double seconds) const;
};

// Returns the effect time of the schedule's last spawn, or infinity if it never stops.
double last_spawn_time(const Schedule& schedule);

// An emitter's schedule, with its bounds for any parameter values (`worst`) and for the defaults (`typical`).
// For an emitter that has a parent, they describe what each parent particle spawns, by its age.
struct EmitterBounds {
    Schedule schedule;
    EmissionBounds worst, typical;
    bool can_be_killed = false, can_bounce = false;
};

// Traces the spawn schedule and bounds it by interval arithmetic (Moore, "Interval Analysis", 1966).
EmitterBounds trace_emitter_bounds(const EmitterContext& context, const ParticleConstants& spawned,
                                   std::span<const Float> event_counts);

// Returns EmitterProgram::bounding_radius. `particle_radius` bounds the geometry drawn around one particle.
double derive_bounding_radius(const EmitterContext& context, const Lifecycle& lifecycle,
                              Float particle_radius, double max_lifetime);

} // namespace mote
