#include "compiler/analysis/emitter_bounds.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>

namespace mote {
namespace {

// Returns Schedule::position_branches for a position.
ir::Kernel trace_branches(Vec3 position) {
    using ir::Op;
    std::vector<ir::Ref> branches;
    for (const ir::Ref ref :
         ir::graph().reachable(std::array{position.x.ref, position.y.ref, position.z.ref})) {
        const ir::Instruction instruction = ir::graph()[ref];
        if (!instruction.time_dependent)
            continue;
        if (instruction.op == Op::floor || instruction.op == Op::to_word || instruction.op == Op::real_bits ||
            instruction.type == ir::Type::flag)
            branches.push_back(ref);
        // atan2 has its branch cut where y changes sign. x / abs(x) and normalize() jump where x does.
        else if (instruction.op == Op::atan2 || instruction.op == Op::abs ||
                 (instruction.op == Op::mul && instruction.args[0] == instruction.args[1]))
            branches.push_back((Float(ir::Recorded{instruction.args[0]}) < 0).ref);
    }
    return make_kernel(ir::graph(), branches);
}

} // namespace

double EmissionBounds::spawns_within(const Schedule& schedule, double seconds) const {
    assert(burst_counts.size() == schedule.bursts.size());
    const double emitting = schedule.loop ? seconds : std::min(seconds, schedule.duration);
    // Each copy may have accumulated almost one whole particle before the interval begins.
    double spawns = rate > 0 && emitting > 0 ? std::ceil(rate * emitting) + schedule.copies : 0;
    for (size_t i = 0; i < burst_counts.size(); ++i) {
        const Schedule::Burst& burst = schedule.bursts[i];
        const double in_one_loop = std::min(burst.occurrences, std::floor(seconds / burst.interval) + 1);
        const double loops = schedule.loop ? std::floor(seconds / schedule.duration) + 1 : 1;
        if (burst_counts[i] > 0 && burst.occurrences > 0)
            spawns += burst_counts[i] *
                      std::min(burst.occurrences * loops, in_one_loop * (loops + (schedule.loop ? 1 : 0)));
    }
    return spawns;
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

EmitterBounds trace_emitter_bounds(const EmitterContext& context, const ParticleConstants& spawned,
                                   std::span<const Float> event_counts) {
    using Case = EmitterContext::Case;
    const Emitter& emitter = context.emitter;
    const Float lifetime = spawned.lifetime;
    const EmitterCopy copy(emitter.copies > 1 ? uniform(Uniform::copy) : Float(0), spawned.parent);
    const auto scope_for = [&](Word key) {
        Scope scope = context.scope(key, "emitter_time", 0, copy);
        scope.define("nearest_copy", context.nearest_copy(uniform(Uniform::nearest_copy)));
        return scope;
    };
    const Scope scope = scope_for(copy.key());
    const Float rate = scope.eval(emitter.rate), per_metre = scope.eval(emitter.rate_over_distance);
    const Vec3 position = context.emitter_pose(0, copy, InstanceMotion::exact).origin;

    EmitterBounds emitter_bounds;
    emitter_bounds.can_be_killed = context.can_be_killed();
    emitter_bounds.can_bounce = std::ranges::any_of(
        context.colliders, [](const ActiveModule<Collider>& collider) { return !collider.module->kill; });
    Schedule& schedule = emitter_bounds.schedule;
    schedule.start = context.start();
    schedule.duration = emitter.duration.value_or(infinity);
    schedule.loop = context.loops();
    schedule.copies = static_cast<uint32_t>(emitter.copies);
    schedule.has_distance_rate = !is_zero(per_metre);
    schedule.has_rate = !is_zero(rate) || schedule.has_distance_rate;
    schedule.rates =
        ir::make_host_kernel({rate, per_metre * current_instance_space(context.program.purpose).per_unit()});
    const Vec3 unscaled =
        context.emitter_pose(0, copy, ParticleSpace{.motion = InstanceMotion::at_end}).origin;
    schedule.position =
        ir::make_host_kernel({position.x, position.y, position.z, unscaled.x, unscaled.y, unscaled.z});
    if (schedule.has_distance_rate)
        schedule.position_branches = trace_branches(position);

    std::vector<Float> counts;
    const Scope burst_scope = scope_for(ir::hash(uniform_word(Uniform::occurrence), copy.key()));
    for (const Burst& burst : emitter.bursts) {
        counts.push_back(floor(burst_scope.eval(burst.count) + 0.5));
        schedule.bursts.push_back({burst.time, burst.interval,
                                   burst.occurrences(schedule.duration, schedule.loop),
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
        EmissionBounds& bounds = which == Case::worst ? emitter_bounds.worst : emitter_bounds.typical;
        const auto upper_bound = [&](Float value) { return context.bounds(value, which).high; };
        // A parameter change can move the emitter arbitrarily far in one step.
        bounds.rate = which == Case::worst && schedule.has_distance_rate ? infinity
                                                                         : upper_bound(rate) * emitter.copies;
        bounds.lifetime = upper_bound(lifetime);
        if (context.dies_with_parent())
            bounds.lifetime =
                std::min(bounds.lifetime, which == Case::worst ? spawned.parent->type.max_lifetime
                                                               : spawned.parent->type.typical_lifetime);
        bounds.lifetime += emitter.linger_seconds();
        bounds.min_lifetime = std::max(context.bounds(lifetime, which).low, 0.0);
        for (const Float count : event_counts)
            bounds.event_counts.push_back(
                context.bounds(count, which == Case::worst ? Case::lifelong : which).high);
        for (const Float count : counts)
            bounds.burst_counts.push_back(upper_bound(count) * emitter.copies);
    }
    return emitter_bounds;
}

// Bounds the distance by v·t + a·t²/2. Drag only reduces speed, so the bound ignores it.
double derive_bounding_radius(const EmitterContext& context, const Lifecycle& lifecycle,
                              Float particle_radius, double max_lifetime) {
    const StepResult& step = lifecycle.after_step;
    const bool is_moved_by_host =
        context.program.purpose != Purpose::playing &&
        ir::reads_any(std::array{lifecycle.spawn.body.velocity.x.ref, lifecycle.spawn.body.velocity.y.ref,
                                 lifecycle.spawn.body.velocity.z.ref, particle_radius.ref},
                      [](ir::Input input) {
                          const auto which = static_cast<Uniform>(input.index);
                          return input.bank == ir::Bank::uniform && which >= Uniform::origin &&
                                 which < Uniform::path_end;
                      });
    // After a hot reload, particles are wherever the previous version of the effect left them.
    if (context.program.purpose == Purpose::editing || is_moved_by_host || context.inherited.is_sub_emitter ||
        !context.colliders.empty() || !lifecycle.interactions.traced.empty() ||
        !is_identical(constrained_velocity(context, step.constants, step.start, step.time_span),
                      step.start.velocity))
        return infinity;

    const auto upper_bound = [&](Float value) {
        return context.bounds(value, EmitterContext::Case::lifelong).high;
    };
    const auto max_length = [&](Vec3 vector) { return std::sqrt(upper_bound(dot(vector, vector))); };
    const auto over_life = [&](double rate) {
        return rate > 0 ? rate * (max_lifetime + context.seconds_per_step()) : 0;
    };
    const double acceleration =
        max_length(sum_forces(context, step.constants, step.start, step.age, 0, nullptr).acceleration);
    const double travelled =
        over_life(max_length(lifecycle.spawn.body.velocity) + over_life(acceleration) / 2);
    const Vec3 offset =
        context.particle_scope(step.constants, step.body, step.age, 0).eval(context.emitter.offset);
    const SpawnState& spawn = lifecycle.spawn;
    const double spawn_distance = context.emitter.space == Space::local
                                      ? max_length(context.emitter_pose(0, spawn.constants.copy).origin) +
                                            max_length(spawn.body.position + spawn.constants.cell)
                                      : max_length(spawn.world_position);
    const double bounding_radius = max_length(context.anchor_origin()) + spawn_distance + travelled +
                                   max_length(offset) + upper_bound(particle_radius);
    return std::isnan(bounding_radius) ? infinity : bounding_radius;
}

} // namespace mote
