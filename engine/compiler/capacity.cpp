#include "compiler/capacity.hpp"

#include "format/limits.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace mote {
namespace {

using Origin = Capacity::Origin;

// Slots for the particles that are alive at once, or have died within the last step.
double population(const Output& output, const Schedule& schedule, double lifetime, double dt) {
    return output.births_within(schedule, lifetime + 1.01 * dt);
}

Capacity plan(const Emitter& emitter, const Emission& emission, double dt, Diagnostics& diagnostics) {
    constexpr double limit = limits::emitter_particles;
    const Schedule& schedule = emission.schedule;
    const double worst = population(emission.worst, schedule, emission.worst.lifetime, dt);
    // Where nothing bounds the population, storage starts with room for a second's births.
    const double typical_life = std::isfinite(emission.typical.lifetime) ? emission.typical.lifetime : 1;
    const double typical = population(emission.typical, schedule, typical_life, dt);
    const auto slots = [](double count) { return static_cast<uint32_t>(std::max(count, 1.0)); };

    if (!emitter.capacity && worst <= limit)
        return {Origin::derived, slots(worst), slots(worst), slots(worst)};
    if (!emitter.capacity && std::isfinite(typical) && typical > limit) {
        const char* cause = emission.typical.rate > 0 ? "rate" : "bursts";
        diagnostics.report(
            Code::limit_exceeded, emitter.place_of(cause),
            fmt::format("up to {:.9g} particles would be alive, over the limit of {} for one emitter",
                        typical, limits::emitter_particles),
            R"(Emit fewer, shorten "lifetime", or state a "capacity".)");
        return {};
    }
    const double particles = emitter.capacity.value_or(limits::emitter_particles);
    // All of them can die, and as many be born, in one step.
    const double most = std::min(worst, 2 * particles);
    const double initial =
        worst <= 2 * particles ? worst : std::min(std::isfinite(typical) ? typical : 0, particles);
    return {emitter.capacity ? Origin::stated : Origin::open_ended, slots(particles),
            slots(std::min(std::max(initial, 256.0), most)), slots(most)};
}

// Open-ended emitters share what the others leave of the effect's limit.
void share_effect_limit(const Effect& effect, Program& program, Diagnostics& diagnostics) {
    uint64_t claimed = 0, open_ended = 0;
    for (const EmitterProgram& emitter : program.emitters) {
        const bool is_open = emitter.capacity.origin == Origin::open_ended;
        claimed += is_open ? emitter.capacity.initial_slots : emitter.capacity.particles;
        open_ended += is_open ? 1 : 0;
    }
    if (claimed > limits::effect_particles) {
        diagnostics.report(Code::limit_exceeded, effect.place_of("emitters"),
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

} // namespace

void plan_capacities(const Effect& effect, std::span<const Emission> emissions, Program& program,
                     Diagnostics& diagnostics) {
    constexpr double longest_wait = 6; // Seconds, for a life or a loop to show itself.
    for (size_t i = 0; i < emissions.size(); ++i) {
        const Emission& emission = emissions[i];
        const Schedule& schedule = emission.schedule;
        EmitterProgram& emitter = program.emitters[i];
        emitter.capacity = plan(effect.emitters[i], emission, 1.0 / program.steps_per_second, diagnostics);
        emitter.longest_life = emission.worst.lifetime;

        const double life = emission.typical.lifetime, last = last_birth(schedule);
        const double emitting = schedule.loop         ? schedule.duration
                                : std::isfinite(last) ? last - schedule.start
                                                      : 0;
        program.end_time = std::max(program.end_time, last + life);
        program.settled_time =
            std::max(program.settled_time, schedule.start + std::min(emitting + life, longest_wait));
    }
    share_effect_limit(effect, program, diagnostics);
}

} // namespace mote
