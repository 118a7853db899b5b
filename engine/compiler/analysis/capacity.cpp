#include "compiler/analysis/capacity.hpp"

#include "format/limits.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <cmath>

namespace mote {
namespace {

using Origin = Capacity::Origin;

// Derives one emitter's capacity. `worst` and `typical` count the particles that are alive together or died
// during the last step. `in_one_step` bounds the spawns of a single step.
Capacity plan(const EventGraph::Entry& entry, double worst, double typical, double in_one_step,
              Diagnostics& diagnostics) {
    constexpr double limit = limits::emitter_particles;
    const Emitter& emitter = *entry.emitter;
    const auto slots = [](double count) { return static_cast<uint32_t>(std::max(count, 1.0)); };

    if (!emitter.capacity && worst <= limit)
        return {Origin::derived, slots(worst), slots(worst), slots(worst)};
    if (!emitter.capacity && std::isfinite(typical) && typical > limit) {
        const char* cause = emitter.has("rate") ? "rate" : "bursts";
        diagnostics.report(
            Code::limit_exceeded, emitter.location_of(cause),
            fmt::format("up to {:.9g} particles would be alive, over the limit of {} for one emitter",
                        typical, limits::emitter_particles),
            R"(Emit fewer, shorten "lifetime", or state a "capacity".)");
        return {};
    }
    const double particles = emitter.capacity.value_or(limits::emitter_particles);
    // Particles that die in a step keep their slots, so the step's spawns need slots in addition to the
    // capacity.
    const double max_slots = std::min(worst, particles + std::min(in_one_step, particles));
    // Growing a GPU sub-emitter would need a read-back of its event count, so a stated capacity is allocated
    // in full.
    const bool is_fixed = emitter.capacity && (std::isfinite(worst) || entry.inherited.is_sub_emitter);
    const double initial = is_fixed ? max_slots : std::min(std::isfinite(typical) ? typical : 0, particles);
    return {emitter.capacity ? Origin::stated : Origin::open_ended, slots(particles),
            slots(std::min(std::max(initial, 256.0), max_slots)), slots(max_slots)};
}

// Divides the unclaimed part of the effect's particle limit equally among the open-ended emitters.
void share_effect_limit(const EffectDefinition& effect, Program& program, Diagnostics& diagnostics) {
    uint64_t claimed = 0, open_ended = 0;
    for (const EmitterProgram& emitter : program.emitters) {
        const bool is_open = emitter.capacity.origin == Origin::open_ended;
        claimed += is_open ? emitter.capacity.initial_slots : emitter.capacity.particles;
        open_ended += is_open ? 1 : 0;
    }
    if (claimed > limits::effect_particles) {
        diagnostics.report(Code::limit_exceeded, effect.location_of("emitters"),
                           fmt::format("the emitters hold {} particles, over the limit of {} for one effect",
                                       claimed, limits::effect_particles),
                           "Emit fewer, or lower the capacities.");
        return;
    }
    for (EmitterProgram& emitter : program.emitters) {
        Capacity& capacity = emitter.capacity;
        if (capacity.origin == Origin::open_ended)
            capacity.particles = static_cast<uint32_t>(std::min<uint64_t>(
                capacity.particles,
                capacity.initial_slots + (limits::effect_particles - claimed) / open_ended));
    }
}

void plan_times(const EventGraph& event_graph, std::span<const EmitterBounds> all_bounds, Program& program) {
    constexpr double max_settle_seconds =
        6; // Seconds; caps the steady-state time of long lifetimes and loops.
    // An emitter that is visited before its parent is in an event cycle, which may never end.
    std::vector<double> ends(all_bounds.size(), infinity), lasts = ends, settles(all_bounds.size());
    for (const size_t i : event_graph.parents_first()) {
        const Schedule& schedule = all_bounds[i].schedule;
        const double lifetime = all_bounds[i].typical.lifetime;
        double last = last_spawn_time(schedule);
        double settled = schedule.start + (schedule.loop         ? schedule.duration
                                           : std::isfinite(last) ? last - schedule.start
                                                                 : 0);
        const EventGraph::Entry& entry = event_graph.emitters()[i];
        for (const EventGraph::Parent& parent : entry.parents) {
            last = entry.parent_emitter ? std::min(lasts[parent.emitter] + last, ends[parent.emitter])
                                        : std::max(last, ends[parent.emitter]);
            settled = std::max(settled, settles[parent.emitter]);
        }
        lasts[i] = last;
        ends[i] = last + lifetime;
        if (entry.parent_emitter && entry.emitter->orphans == Orphans::kill)
            ends[i] = std::min(ends[i], ends[*entry.parent_emitter] + entry.emitter->linger_seconds());
        settles[i] = std::min(settled + lifetime, schedule.start + max_settle_seconds);
        program.end_time = std::max(program.end_time, ends[i]);
        program.steady_state_time = std::max(program.steady_state_time, settles[i]);
    }
}

// Finds when an endless effect starts to repeat, and how often.
void plan_period(const EventGraph& event_graph, std::span<const EmitterBounds> all_bounds, Program& program) {
    constexpr double max_common_period = 10, immortal_settle_seconds = 6;
    const auto add_period = [&](double seconds) {
        // The least common multiple if there is a short one, and otherwise the longer period.
        const double longer = std::max(program.period, seconds), shorter = std::min(program.period, seconds);
        program.period = longer;
        for (int times = 1; shorter > 0 && times * longer <= max_common_period; ++times) {
            if (std::abs(std::remainder(times * longer, shorter)) < 1e-6) {
                program.period = times * longer;
                break;
            }
        }
    };
    std::vector<double> settled(all_bounds.size());
    for (const size_t i : event_graph.parents_first()) {
        const Schedule& schedule = all_bounds[i].schedule;
        const EventGraph::Entry& entry = event_graph.emitters()[i];
        const double last = last_spawn_time(schedule), lifetime = all_bounds[i].typical.lifetime;
        double repeats_from = std::isfinite(last) ? last : schedule.start;
        const bool repeats = !std::isfinite(last) && !entry.parent_emitter;
        if (repeats && schedule.loop) {
            add_period(schedule.duration);
        } else if (repeats) {
            for (const Schedule::Burst& burst : schedule.bursts) {
                const bool is_endless = std::isinf(burst.occurrences);
                repeats_from =
                    std::max(repeats_from, schedule.start + burst.time +
                                               (is_endless ? 0 : (burst.occurrences - 1) * burst.interval));
                add_period(is_endless ? burst.interval : 0);
            }
        }
        for (const EventGraph::Parent& parent : entry.parents)
            repeats_from = std::max(repeats_from, settled[parent.emitter]);
        settled[i] = repeats_from + (std::isfinite(lifetime) ? lifetime : immortal_settle_seconds);
        program.settled_time = std::max(program.settled_time, settled[i]);
    }
}

} // namespace

void plan_capacities(const EffectDefinition& effect, const EventGraph& event_graph,
                     std::span<const EmitterBounds> all_bounds, Program& program, Diagnostics& diagnostics) {
    assert(all_bounds.size() == program.emitters.size());
    const double slot_hold_seconds = 1.01 / program.steps_per_second;
    SpawnBounds worst(event_graph, all_bounds, &EmitterBounds::worst),
        typical(event_graph, all_bounds, &EmitterBounds::typical);
    worst.check_cycles(diagnostics);
    for (size_t i = 0; i < all_bounds.size(); ++i) {
        const EmitterBounds& emitter_bounds = all_bounds[i];
        // With an infinite lifetime, the initial storage holds one second of spawns.
        const double typical_lifetime =
            std::isfinite(emitter_bounds.typical.lifetime) ? emitter_bounds.typical.lifetime : 1;
        program.emitters[i].capacity =
            plan(event_graph.emitters()[i],
                 worst.spawns_within(i, emitter_bounds.worst.lifetime + slot_hold_seconds, infinity),
                 typical.spawns_within(i, typical_lifetime + slot_hold_seconds, 0),
                 worst.spawns_within(i, 2 * slot_hold_seconds, infinity), diagnostics);
        for (size_t event = 0; event < program.emitters[i].events.size(); ++event) {
            EventOutput& output = program.emitters[i].events[event];
            output.max_count = event_graph.is_child_link({i, event})
                                   ? all_bounds[output.target].worst.spawns_within(
                                         all_bounds[output.target].schedule, 2 * slot_hold_seconds)
                                   : emitter_bounds.worst.event_counts.at(event);
        }
        program.emitters[i].typical_particles = std::min<double>(
            typical.spawns_within(i, typical_lifetime, 0), program.emitters[i].capacity.particles);
        program.emitters[i].max_lifetime = emitter_bounds.worst.lifetime;
        program.emitters[i].can_be_killed = emitter_bounds.can_be_killed;
        program.emitters[i].lives_until_killed =
            emitter_bounds.can_be_killed && std::isinf(emitter_bounds.typical.lifetime);
    }
    for (EmitterProgram& emitter : program.emitters) {
        for (EventOutput& event : emitter.events) {
            if (event.goes_to_host()) {
                // A game's frame has no use for more, and a GPU copies the whole queue in each.
                event.max_batches =
                    program.purpose == Purpose::embedding ? 16'384 : limits::emitter_particles;
                program.has_host_events = true;
                continue;
            }
            const Capacity& capacity = program.emitters[event.target].capacity;
            event.max_batches =
                (program.purpose == Purpose::embedding ? capacity.growable() : capacity).particles;
        }
    }
    plan_times(event_graph, all_bounds, program);
    plan_period(event_graph, all_bounds, program);
    share_effect_limit(effect, program, diagnostics);
}

} // namespace mote
