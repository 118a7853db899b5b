#include "compiler/analysis/capacity.hpp"

#include "format/limits.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace mote {
namespace {

using Origin = Capacity::Origin;

// `worst` and `typical` count the particles that are alive at once, or have died within the last step.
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
    // As many as are born in a step can take the places of those that die in it.
    const double most = std::min(worst, particles + std::min(in_one_step, particles));
    // The host does not know what events bring to a GPU, so growing there would mean waiting for it.
    const bool is_fixed = emitter.capacity && (std::isfinite(worst) || entry.inherited.is_sub_emitter);
    const double initial = is_fixed ? most : std::min(std::isfinite(typical) ? typical : 0, particles);
    return {emitter.capacity ? Origin::stated : Origin::open_ended, slots(particles),
            slots(std::min(std::max(initial, 256.0), most)), slots(most)};
}

// Open-ended emitters share what the others leave of the effect's limit.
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

void plan_times(const EventGraph& event_graph, std::span<const EmitterBounds> emissions, Program& program) {
    constexpr double longest_wait = 6; // Seconds, for a life or a loop to show itself.
    // One that is reached before its parent is in a cycle, which may go on for ever.
    std::vector<double> ends(emissions.size(), infinity), settles(emissions.size());
    for (const size_t i : event_graph.parents_first()) {
        const Schedule& schedule = emissions[i].schedule;
        const double life = emissions[i].typical.lifetime;
        double last = last_spawn_time(schedule);
        double busy = schedule.start + (schedule.loop         ? schedule.duration
                                        : std::isfinite(last) ? last - schedule.start
                                                              : 0);
        for (const EventGraph::Parent& parent : event_graph.emitters()[i].parents) {
            last = std::max(last, ends[parent.emitter]);
            busy = std::max(busy, settles[parent.emitter]);
        }
        ends[i] = last + life;
        settles[i] = std::min(busy + life, schedule.start + longest_wait);
        program.end_time = std::max(program.end_time, ends[i]);
        program.steady_state_time = std::max(program.steady_state_time, settles[i]);
    }
}

} // namespace

void plan_capacities(const EffectDefinition& effect, const EventGraph& event_graph,
                     std::span<const EmitterBounds> emissions, Program& program, Diagnostics& diagnostics) {
    const double lingering = 1.01 / program.steps_per_second;
    SpawnBounds worst(event_graph, emissions, &EmitterBounds::worst),
        typical(event_graph, emissions, &EmitterBounds::typical);
    worst.check_cycles(diagnostics);
    for (size_t i = 0; i < emissions.size(); ++i) {
        const EmitterBounds& emission = emissions[i];
        // Where nothing bounds the population, storage starts with room for a second's births.
        const double typical_life = std::isfinite(emission.typical.lifetime) ? emission.typical.lifetime : 1;
        program.emitters[i].capacity = plan(
            event_graph.emitters()[i], worst.spawns_within(i, emission.worst.lifetime + lingering, infinity),
            typical.spawns_within(i, typical_life + lingering, 0),
            worst.spawns_within(i, 2 * lingering, infinity), diagnostics);
        program.emitters[i].max_lifetime = emission.worst.lifetime;
        program.emitters[i].can_be_killed = emission.can_be_killed;
        program.emitters[i].lives_until_killed =
            emission.can_be_killed && std::isinf(emission.typical.lifetime);
    }
    for (EmitterProgram& emitter : program.emitters) {
        for (EventOutput& event : emitter.events) {
            if (event.target == EventGraph::no_target)
                continue;
            const Capacity& capacity = program.emitters[event.target].capacity;
            event.max_batches =
                (program.purpose == Purpose::embedding ? capacity.growable() : capacity).particles;
        }
    }
    plan_times(event_graph, emissions, program);
    share_effect_limit(effect, program, diagnostics);
}

} // namespace mote
