#include "compiler/tracing/collision.hpp"

#include "compiler/tracing/host_sweeps.hpp"

#include <algorithm>

namespace mote {
namespace {

// Bounces per step; enough for the corner of a room. A particle that needs more stops at the surface.
constexpr int max_bounces = 3;

Contact first_contact(std::span<const SweptCollider> colliders, const Path& motion, Flag is_needed) {
    Contact first;
    for (const SweptCollider& swept : colliders)
        first = &swept == colliders.data() ? swept.contact(motion, is_needed)
                                           : sooner(first, swept.contact(motion, is_needed));
    return first;
}

Vec3 carried(std::span<const SweptCollider> colliders, const Contact& contact, Vec3 point, Float remaining) {
    for (const SweptCollider& swept : colliders)
        point = swept.carry(contact, point, remaining);
    return point;
}

// Returns the end of the last segment, which cannot bounce. It stops at any collider that it could tunnel
// through.
Vec3 stopping_point(std::vector<SweptCollider> colliders, const Path& motion, Flag is_needed) {
    std::erase_if(colliders, [](const SweptCollider& swept) { return !swept.collider->can_be_tunnelled(); });
    const Contact contact = first_contact(colliders, motion, is_needed);
    return select(contact.happens,
                  carried(colliders, contact, mix(motion.position, motion.target, contact.fraction), 0),
                  motion.target);
}

// The inverse of `to_world`.
Kinematics from_world(const Pose& space, const Kinematics& body) {
    const Vec3 position = space.apply_inverse(body.position);
    return {position, space.rotation.apply_inverse(body.velocity - frame_velocity(space, position))};
}

} // namespace

Collision collide(const EmitterContext& context, const ParticleConstants& particle, const Kinematics& start,
                  const Kinematics& end, const TimeSpan& time_span, bool is_spawn) {
    Collision result{end};
    result.normal = particle.state.contact_normal;
    if (context.colliders.empty())
        return result;
    const ParticleConstants constants = particle.with(InstanceMotion::swept);
    const auto space_at = [&](Float remaining) {
        return context.recentred(context.space_pose(time_span.lag + remaining, constants), constants);
    };
    const Pose space = space_at(0);
    const Kinematics first = to_world(space_at(time_span.seconds), start), last = to_world(space, end);
    std::vector<SweptCollider> colliders;
    std::optional<SweptCollider> level;
    Flag is_in_reach(false);
    for (const ActiveModule<Collider>& active : context.colliders) {
        const SweptCollider swept(context, active, colliders.size() + 1, constants, start, time_span,
                                  first.position, last.position);
        if (swept.has_geometry())
            colliders.push_back(swept);
        else if (active.module->is_host() && context.program.purpose == Purpose::embedding && !is_spawn &&
                 !level)
            level.emplace(swept);
        else
            continue;
        is_in_reach = is_in_reach || swept.is_in_reach;
    }
    const Flag free = is_in_reach && !context.particle_scope(constants, end, time_span.end_age, time_span.lag)
                                          .eval(context.emitter.pinned);
    Path motion{first.position, first.velocity,
                (last.velocity - first.velocity) / max(time_span.seconds, 1e-9), last.position,
                time_span.seconds};

    // A particle that starts inside a collider, as it may at spawn, is pushed out or killed.
    for (const SweptCollider& swept : colliders) {
        if (!swept.is_solid())
            continue;
        const Vec3 push = swept.depenetration(motion.position, time_span.seconds);
        if (swept.collider->kill)
            result.killed = result.killed || (free && swept.is_deep(push));
        motion.position += push;
        motion.target += push;
        result.touched = result.touched || dot(push, push) > 0;
    }
    const Flag starts_in_killer = result.killed;

    std::optional<HostSweeps> host;
    if (level) {
        const Flag is_new = time_span.end_age - time_span.seconds <= 1.001 * context.seconds_per_step() &&
                            constants.state.hits + constants.state.touching <= 0 && !result.touched;
        motion.position = host.emplace(*level, WorldMapping(context, constants), motion, constants.state,
                                       is_new, space_at(time_span.seconds)(constants.birth_position), free)
                              .start();
    }

    const bool bounces_once = !host && colliders.size() == 1 && !colliders.front().collider->is_concave();
    // With the host, a particle stops at its second contact.
    const int bounces = host ? 2 : bounces_once ? 1 : colliders.empty() ? 0 : max_bounces;
    Flag may_hit = free; // After a miss, the same path would miss again.
    for (int i = 0; i < bounces; ++i) {
        may_hit = may_hit && !result.killed;
        Contact contact = first_contact(colliders, motion, may_hit);
        if (host)
            contact =
                colliders.empty() ? host->contact(i, motion) : sooner(contact, host->contact(i, motion));
        const Flag hits = may_hit = may_hit && contact.happens;
        Bounce next = bounce(motion, contact, context.seconds_per_step());
        next.motion.position = carried(colliders, contact, next.motion.position, next.motion.remaining);
        const Flag at_once = i == 0 ? starts_in_killer : Flag(false);
        const Float seconds = select(at_once, 0, time_span.seconds - next.motion.remaining);
        const Kinematics at_impact{select(at_once, first.position, next.at_contact.position),
                                   select(at_once, first.velocity, next.at_contact.velocity)};
        result.impacts.push_back({(hits && next.is_impact) || at_once, seconds,
                                  from_world(space_at(time_span.seconds - seconds), at_impact),
                                  select(hits, contact.normal, {})});
        result.killed_after = select(hits && contact.kills, seconds, result.killed_after);
        result.killed = result.killed || (hits && contact.kills);
        result.touched = result.touched || hits;
        result.rests = result.rests || (hits && next.rests);
        result.normal = select(hits, contact.normal, result.normal);
        motion = select(hits, host ? host->confine(i, contact, next) : next.motion, motion);
    }

    if (!bounces_once && !host)
        motion.target = stopping_point(colliders, motion, may_hit && !result.killed);
    for (const SweptCollider& swept : colliders)
        motion.target += swept.depenetration(motion.target, 0);

    // In a short step, a resting particle may not sink far enough to make contact.
    for (const SweptCollider& swept : colliders)
        result.rests =
            result.rests || (is_in_reach && constants.state.touching > 0 && swept.is_near(motion.target));

    const auto [position, velocity] =
        from_world(space, {select(starts_in_killer, first.position, motion.target),
                           motion.velocity + motion.acceleration * motion.remaining});
    result.touched = result.touched && free;
    result.body = {select(result.touched, position, end.position),
                   select(result.touched, velocity, end.velocity)};
    return result;
}

} // namespace mote
