#include "compiler/emission.hpp"

#include <algorithm>
#include <cmath>

namespace mote {
namespace {

// How many times a burst happens in each loop. A repeat that falls on the end of a loop is left to the
// first one of the next, or it would be doubled.
double occurrences_of(const Burst& burst, const Schedule& schedule) {
    if (burst.time > schedule.duration)
        return 0;
    const double asked = burst.repeat ? *burst.repeat : burst.has("interval") ? endless : 1;
    const double fitting =
        std::floor((schedule.duration - burst.time) / burst.interval + (schedule.loop ? -1e-9 : 1e-9)) + 1;
    return std::min(asked, std::max(fitting, 1.0));
}

} // namespace

double Output::births_within(const Schedule& schedule, double seconds) const {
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

double last_birth(const Schedule& schedule) {
    if (schedule.loop)
        return endless;
    double last = schedule.flows ? schedule.duration : 0;
    for (const Schedule::Burst& burst : schedule.bursts)
        if (burst.occurrences > 0)
            last = std::max(last, burst.time + (burst.occurrences - 1) * burst.interval);
    return schedule.start + last;
}

Emission trace_emission(const EmitterContext& context, Float lifetime, std::span<const Float> event_counts) {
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

    Emission emission;
    emission.can_be_killed = context.can_be_killed();
    emission.can_bounce = std::ranges::any_of(
        context.colliders, [](const Acting<Collider>& collider) { return !collider.module->kill; });
    Schedule& schedule = emission.schedule;
    schedule.start = context.start();
    schedule.duration = emitter.duration.value_or(endless);
    schedule.loop = context.loops();
    schedule.copies = static_cast<uint32_t>(emitter.copies);
    schedule.counts_distance = !is_zero(per_metre);
    schedule.flows = !is_zero(rate) || schedule.counts_distance;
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
    schedule.is_steady = !schedule.counts_distance && !ir::reads_any(amounts, [](ir::Input input) {
        const auto which = static_cast<Uniform>(input.index);
        return which < Uniform::count && which != Uniform::seed && which != Uniform::copy;
    });

    for (const Case which : {Case::worst, Case::typical}) {
        Output& output = which == Case::worst ? emission.worst : emission.typical;
        const auto most = [&](Float value) { return context.bounds(value, which).high; };
        // A parameter can move the emitter any distance in no time.
        output.rate =
            which == Case::worst && schedule.counts_distance ? endless : most(rate) * emitter.copies;
        output.lifetime = most(lifetime);
        output.shortest_life = std::max(context.bounds(lifetime, which).low, 0.0);
        for (const Float count : event_counts)
            output.event_counts.push_back(
                context.bounds(count, which == Case::worst ? Case::lifelong : which).high);
        for (const Float count : counts)
            output.burst_counts.push_back(most(count) * emitter.copies);
    }
    return emission;
}

} // namespace mote
