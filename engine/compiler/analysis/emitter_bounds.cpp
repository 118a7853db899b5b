#include "compiler/analysis/emitter_bounds.hpp"

#include <algorithm>
#include <cmath>

namespace mote {
namespace {

// How many times a burst happens in each loop. A repeat that falls on the end of a loop is left to the
// first one of the next, or it would be doubled.
double occurrences_of(const Burst& burst, const Schedule& schedule) {
    if (burst.time > schedule.duration)
        return 0;
    const double asked = burst.repeat ? *burst.repeat : burst.has("interval") ? infinity : 1;
    const double fitting =
        std::floor((schedule.duration - burst.time) / burst.interval + (schedule.loop ? -1e-9 : 1e-9)) + 1;
    return std::min(asked, std::max(fitting, 1.0));
}

} // namespace

double EmissionBounds::spawns_within(const Schedule& schedule, double seconds) const {
    const double emitting = schedule.loop ? seconds : std::min(seconds, schedule.duration);
    // Each copy may have saved up almost one birth.
    double births = rate > 0 && emitting > 0 ? std::ceil(rate * emitting) + schedule.copies : 0;
    for (size_t i = 0; i < burst_counts.size(); ++i) {
        const Schedule::Burst& burst = schedule.bursts[i];
        const double in_one_loop = std::min(burst.occurrences, std::floor(seconds / burst.interval) + 1);
        const double loops = schedule.loop ? std::floor(seconds / schedule.duration) + 1 : 1;
        if (burst_counts[i] > 0 && burst.occurrences > 0)
            births += burst_counts[i] *
                      std::min(burst.occurrences * loops, in_one_loop * (loops + (schedule.loop ? 1 : 0)));
    }
    return births;
}

double last_spawn_time(const Schedule& schedule) {
    if (schedule.loop)
        return infinity;
    double last = schedule.has_rate ? schedule.duration : 0;
    for (const Schedule::Burst& burst : schedule.bursts)
        if (burst.occurrences > 0)
            last = std::max(last, burst.time + (burst.occurrences - 1) * burst.interval);
    return schedule.start + last;
}

EmitterBounds trace_emitter_bounds(const EmitterContext& context, Float lifetime,
                                   std::span<const Float> event_counts) {
    using Case = EmitterContext::Case;
    const Emitter& emitter = context.emitter;
    const Float copy = emitter.copies > 1 ? uniform(Uniform::copy) : Float(0);
    const auto scope_for = [&](Word key) {
        Scope scope = context.scope(key, "emitter_time", 0, copy);
        scope.define("nearest_copy", context.nearest_copy(uniform(Uniform::nearest_copy)));
        return scope;
    };
    const Scope scope = scope_for(to_word(copy));
    const Float rate = scope.eval(emitter.rate), per_metre = scope.eval(emitter.rate_over_distance);
    const Vec3 position = context.emitter_pose(0, copy).origin;

    EmitterBounds emission;
    emission.can_be_killed = context.can_be_killed();
    emission.can_bounce = std::ranges::any_of(
        context.colliders, [](const ActiveModule<Collider>& collider) { return !collider.module->kill; });
    Schedule& schedule = emission.schedule;
    schedule.start = context.start();
    schedule.duration = emitter.duration.value_or(infinity);
    schedule.loop = context.loops();
    schedule.copies = static_cast<uint32_t>(emitter.copies);
    schedule.has_distance_rate = !is_zero(per_metre);
    schedule.has_rate = !is_zero(rate) || schedule.has_distance_rate;
    schedule.rates = ir::make_host_kernel({rate, per_metre});
    schedule.position = ir::make_host_kernel({position.x, position.y, position.z});

    std::vector<Float> counts;
    const Scope burst_scope = scope_for(ir::hash(uniform_word(Uniform::occurrence), to_word(copy)));
    for (const Burst& burst : emitter.bursts) {
        counts.push_back(floor(burst_scope.eval(burst.count) + 0.5));
        schedule.bursts.push_back({burst.time, burst.interval, occurrences_of(burst, schedule),
                                   ir::make_host_kernel({counts.back()})});
    }

    std::vector<ir::Ref> amounts{rate.ref};
    for (const Float count : counts)
        amounts.push_back(count.ref);
    schedule.has_constant_rates = !schedule.has_distance_rate && !ir::reads_any(amounts, [](ir::Input input) {
        const auto which = static_cast<Uniform>(input.index);
        return which < Uniform::count && which != Uniform::seed && which != Uniform::copy;
    });

    for (const Case which : {Case::worst, Case::typical}) {
        EmissionBounds& output = which == Case::worst ? emission.worst : emission.typical;
        const auto most = [&](Float value) { return context.bounds(value, which).high; };
        // A parameter can move the emitter any distance in no time.
        output.rate =
            which == Case::worst && schedule.has_distance_rate ? infinity : most(rate) * emitter.copies;
        output.lifetime = most(lifetime);
        output.min_lifetime = std::max(context.bounds(lifetime, which).low, 0.0);
        for (const Float count : event_counts)
            output.event_counts.push_back(
                context.bounds(count, which == Case::worst ? Case::lifelong : which).high);
        for (const Float count : counts)
            output.burst_counts.push_back(most(count) * emitter.copies);
    }
    return emission;
}

// Drag only slows, so the speed grows by at most the largest acceleration.
double derive_bounding_radius(const EmitterContext& context, const Lifecycle& life, Float reach,
                              double max_lifetime) {
    const StepResult& step = life.after_step;
    const bool is_moved_by_host =
        context.program.purpose != Purpose::playing &&
        ir::reads_any(std::array{life.spawn.body.velocity.x.ref, life.spawn.body.velocity.y.ref,
                                 life.spawn.body.velocity.z.ref, reach.ref},
                      [](ir::Input input) {
                          const auto which = static_cast<Uniform>(input.index);
                          return input.bank == ir::Bank::uniform && which >= Uniform::origin &&
                                 which < Uniform::axes;
                      });
    // An edit leaves particles wherever the last version took them.
    if (context.program.purpose == Purpose::editing || is_moved_by_host || context.inherited.is_sub_emitter ||
        !context.colliders.empty() || !life.interactions.traced.empty() ||
        !is_identical(constrained_velocity(context, step.constants, step.start, step.time_span),
                      step.start.velocity))
        return infinity;

    const auto most = [&](Float value) { return context.bounds(value, EmitterContext::Case::lifelong).high; };
    const auto longest = [&](Vec3 vector) { return std::sqrt(most(dot(vector, vector))); };
    const auto over_life = [&](double rate) {
        return rate > 0 ? rate * (max_lifetime + context.seconds_per_step()) : 0;
    };
    const double acceleration =
        longest(sum_forces(context, step.constants, step.start, step.age, 0, nullptr).acceleration);
    const double flown = over_life(longest(life.spawn.body.velocity) + over_life(acceleration) / 2);
    const Vec3 offset =
        context.particle_scope(step.constants, step.body, step.age, 0).eval(context.emitter.offset);
    const double bounding_radius = longest(context.space_pose(0, life.spawn.constants.copy).origin) +
                                   longest(life.spawn.body.position) + flown + longest(offset) + most(reach);
    return std::isnan(bounding_radius) ? infinity : bounding_radius;
}

} // namespace mote
