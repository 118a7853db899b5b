#include "compiler/tracing/collision.hpp"

#include <algorithm>
#include <cassert>

namespace mote {
namespace {

// Bounces per step; enough for the corner of a room. A particle that needs more stops at the surface.
constexpr int max_bounces = 3;

// The remainder of a particle's path through the time span, in recentred world space.
struct Path {
    Vec3 position, velocity, acceleration;
    Vec3 target;     // The end position if nothing is hit.
    Float remaining; // Seconds.
};

struct Contact {
    Flag happens, kills;
    Float fraction = 1; // Time of impact, as a fraction of the straight path to the target.
    Vec3 normal, surface_velocity;
    Float restitution, friction, skin;
};

Float manhattan_length(Vec3 v) { return abs(v.x) + abs(v.y) + abs(v.z); }

// One collider over one time span, for continuous collision detection.
class SweptCollider {
public:
    // `pose_at` takes the seconds that remain until the end of the time span.
    SweptCollider(const Collider& collider, const Scope& scope, std::function<Pose(Float)> pose_at,
                  Vec3 start)
        : collider(&collider), pose_at_(std::move(pose_at)), shape_(collider.collision_shape(scope)),
          restitution_(scope.eval(collider.restitution)), friction_(scope.eval(collider.friction)),
          last_pose_(pose_at_(0)), skin_(1e-5 + 1e-6 * (manhattan_length(start - last_pose_.origin) +
                                                        manhattan_length(last_pose_.origin))) {}

    const Collider* collider;
    // False only if the path stays well clear. Code that matters only if it is true can be skipped.
    Flag is_in_reach{true};

    // Returns the displacement that moves `point` out of the collider, `remaining` seconds before the end.
    // Particles rest one skin width off the surface, and only penetrating about half of the skin counts as
    // contact. Rounding errors therefore cause neither tunnelling nor sticking.
    Vec3 depenetration(Vec3 point, Float remaining) const {
        const Pose pose = pose_at_(remaining);
        const Vec3 local = pose.apply_inverse(point), push = shape_.depenetrate(local, skin_) - local;
        return pose.rotation(push) * indicator(dot(push, push) > square(skin_ * 0.4));
    }

    // Returns whether `point` is within a few skin widths of the surface, at the end of the time span.
    Flag is_near(Vec3 point) const {
        const Vec3 local = last_pose_.apply_inverse(point),
                   push = shape_.depenetrate(local, 4 * skin_) - local;
        return dot(push, push) > square(skin_);
    }

    Flag is_deep(Vec3 push) const { return dot(push, push) > square(4 * skin_); }

    // Sweeps the path against the collider. The sweep is done in the collider's frame, so a moving collider
    // pushes particles.
    Contact contact(const Path& motion) const {
        const Vec3 from =
            shape_.depenetrate(pose_at_(motion.remaining).apply_inverse(motion.position), skin_ * 0.6);
        const Vec3 path = last_pose_.apply_inverse(motion.target) - from;
        const SweepHit sweep = shape_.sweep(from, path, skin_ * 0.5);
        const Float fraction =
            ir::saturate(sweep.fraction - skin_ * 0.5 / max(-dot(path, sweep.normal), ir::min_divisor));
        return {sweep.hit,
                Flag(collider->kill),
                fraction,
                last_pose_.rotation(sweep.normal),
                frame_velocity(last_pose_, from + path * fraction),
                restitution_,
                friction_,
                skin_};
    }

private:
    std::function<Pose(Float)> pose_at_;
    CollisionShape shape_;
    Float restitution_, friction_;
    Pose last_pose_;
    Float skin_; // Contact offset in metres: about ten times the rounding error of a position.
};

Contact first_contact(std::span<const SweptCollider> colliders, const Path& motion) {
    assert(!colliders.empty());
    Contact first = colliders.front().contact(motion);
    for (const SweptCollider& swept : colliders.subspan(1)) {
        const Contact next = swept.contact(motion);
        const Flag sooner = next.happens && (!first.happens || next.fraction < first.fraction);
        first = {first.happens || next.happens,
                 select(sooner, next.kills, first.kills),
                 select(sooner, next.fraction, first.fraction),
                 select(sooner, next.normal, first.normal),
                 select(sooner, next.surface_velocity, first.surface_velocity),
                 select(sooner, next.restitution, first.restitution),
                 select(sooner, next.friction, first.friction),
                 select(sooner, next.skin, first.skin)};
    }
    return first;
}

Vec3 tangential(Vec3 v, Vec3 normal) { return v - normal * dot(v, normal); }

// Applies Coulomb friction: reduces the sliding speed by up to `loss`, and never reverses it.
Vec3 apply_friction(Vec3 sliding, Float loss) {
    return is_zero(loss) ? sliding : sliding * max(1 - loss / max(length(sliding), ir::min_divisor), 0);
}

struct Bounce {
    Path motion; // The path after the contact.
    Kinematics at_contact;
    Flag is_impact, rests;
};

Bounce bounce(const Path& motion, const Contact& contact, Float step_seconds) {
    const Vec3 n = contact.normal, path = motion.target - motion.position;
    const Float normal_acceleration = -dot(motion.acceleration, n);

    // The straight sweep only detects the contact. The impact time and speed come from the parabolic path, so
    // an elastic bounce conserves energy.
    const Float gap = max(-dot(path - contact.surface_velocity * motion.remaining, n) * contact.fraction, 0);
    const Float closing = -dot(motion.velocity - contact.surface_velocity, n);
    const Float speed = sqrt(max(square(closing) + 2 * normal_acceleration * gap, 0));
    const Float time_to_impact = select(closing > 0 || normal_acceleration <= 0,
                                        2 * gap / max(max(closing, 0) + speed, ir::min_divisor),
                                        (speed - closing) / max(normal_acceleration, ir::min_divisor));
    const Float seconds = min(time_to_impact, motion.remaining), remaining = motion.remaining - seconds;
    const Vec3 arriving = motion.velocity + motion.acceleration * seconds;
    const Vec3 on_chord = motion.position + path * contact.fraction;
    const Vec3 on_parabola = motion.position + (motion.velocity + arriving) * (seconds * 0.5);
    const Vec3 contact_point =
        on_chord + tangential(on_parabola - on_chord, n) +
        n * (dot(contact.surface_velocity, n) * (seconds - motion.remaining * contact.fraction));

    // A bounce that lasts under two steps, or is lower than the skin, becomes resting contact.
    const Float min_bounce_speed_squared =
        max(normal_acceleration, 0) * (max(normal_acceleration, 0) * square(step_seconds) + 4 * contact.skin);
    const Flag rests = square(speed * contact.restitution) < min_bounce_speed_squared;
    const Float rebound = select(rests, 0, speed * contact.restitution);
    const Vec3 sliding = apply_friction(tangential(arriving - contact.surface_velocity, n),
                                        contact.friction * (speed + rebound));
    const Vec3 leaving = contact.surface_velocity + sliding + n * rebound;

    const Vec3 last_sliding = apply_friction(sliding + tangential(motion.acceleration, n) * remaining,
                                             contact.friction * normal_acceleration * remaining);
    const Vec3 acceleration =
        select(rests, (last_sliding - sliding) / max(remaining, 1e-9), motion.acceleration);
    const Vec3 target = contact_point + (leaving + acceleration * (remaining * 0.5)) * remaining;
    const Flag kills = contact.kills;
    return {{select(kills, contact_point, on_chord), select(kills, arriving, leaving),
             acceleration * indicator(!kills), select(kills, contact_point, target), remaining},
            {contact_point, select(kills, arriving, leaving)},
            kills || square(speed) > 1.1 * min_bounce_speed_squared + 1e-8,
            rests};
}

Path select(Flag flag, const Path& a, const Path& b) {
    return {select(flag, a.position, b.position), select(flag, a.velocity, b.velocity),
            select(flag, a.acceleration, b.acceleration), select(flag, a.target, b.target),
            select(flag, a.remaining, b.remaining)};
}

// Returns whether either end of a straight path is near a plane or behind it. The margin exceeds the rounding
// errors and four skin widths, wherever the plane's origin is slid to.
Flag reaches_plane(const Pose& first_pose, const Pose& last_pose, Vec3 start, Vec3 end) {
    const Float margin = 0.01 + 2e-5 * (manhattan_length(start) + manhattan_length(last_pose.origin));
    return !(min(first_pose.apply_inverse(start).y, last_pose.apply_inverse(end).y) > margin);
}

std::vector<SweptCollider> swept_colliders(const EmitterContext& context, const ParticleConstants& constants,
                                           const Kinematics& start, const TimeSpan& time_span,
                                           Vec3 start_position, Vec3 end_position) {
    std::vector<SweptCollider> colliders;
    for (const ActiveModule<Collider>& active : context.colliders) {
        const auto frame_at = [=, &context](Float lag) { return context.frame_of(active, lag, constants); };
        const auto scope_at = [=, &context](Float remaining) {
            const Float lag = time_span.lag + remaining;
            return context.particle_scope(constants, start, time_span.end_age - remaining, lag, frame_at(lag),
                                          *active.node);
        };
        const auto authored_pose_at = [=, &context](Float remaining) {
            return context.recentred(frame_at(time_span.lag + remaining), constants)
                .compose(active.module->pose(scope_at(remaining)));
        };
        // A plane's origin may be far from a particle that touches it, which would thicken the skin. Sliding
        // the origin within the plane by whole cells changes neither the surface nor its velocity.
        Vec3 slide;
        Flag is_in_reach(true);
        if (active.module->is_plane() &&
            (context.program.purpose == Purpose::embedding || context.anchor.uses_cells ||
             constants.has_cell() || context.anchor.origin != Anchor().origin)) {
            const Pose last_pose = authored_pose_at(0);
            if (last_pose.rotation.is_orthonormal && varies(last_pose.origin.y))
                is_in_reach = reaches_plane(authored_pose_at(time_span.seconds), last_pose, start_position,
                                            end_position);
            const Vec3 particles = last_pose.apply_inverse({});
            slide = {nearest_cell(particles.x), 0, nearest_cell(particles.z)};
        }
        const auto pose_at = [=](Float remaining) {
            return authored_pose_at(remaining).compose({{}, slide});
        };
        colliders.emplace_back(*active.module, scope_at(0), pose_at, start_position).is_in_reach =
            is_in_reach;
    }
    return colliders;
}

// The inverse of `to_world`.
Kinematics from_world(const Pose& space, const Kinematics& body) {
    const Vec3 position = space.apply_inverse(body.position);
    return {position, space.rotation.apply_inverse(body.velocity - frame_velocity(space, position))};
}

} // namespace

Collision collide(const EmitterContext& context, const ParticleConstants& particle, const Kinematics& start,
                  const Kinematics& end, const TimeSpan& time_span) {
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
    const std::vector<SweptCollider> colliders =
        swept_colliders(context, constants, start, time_span, first.position, last.position);
    Flag is_in_reach(false);
    for (const SweptCollider& swept : colliders)
        is_in_reach = is_in_reach || swept.is_in_reach;
    const Flag free = is_in_reach && !context.particle_scope(constants, end, time_span.end_age, time_span.lag)
                                          .eval(context.emitter.pinned);
    Path motion{first.position, first.velocity,
                (last.velocity - first.velocity) / max(time_span.seconds, 1e-9), last.position,
                time_span.seconds};

    // A particle that starts inside a collider, as it may at spawn, is pushed out or killed.
    for (const SweptCollider& swept : colliders) {
        const Vec3 push = swept.depenetration(motion.position, time_span.seconds);
        if (swept.collider->kill)
            result.killed = result.killed || (free && swept.is_deep(push));
        motion.position += push;
        motion.target += push;
        result.touched = result.touched || dot(push, push) > 0;
    }
    const Flag starts_in_killer = result.killed;

    const bool bounces_once = colliders.size() == 1 && !colliders.front().collider->is_concave();
    Flag may_hit = free; // After a miss, the same path would miss again.
    for (int i = 0; i < (bounces_once ? 1 : max_bounces); ++i) {
        const Contact contact = first_contact(colliders, motion);
        const Flag hits = may_hit = may_hit && !result.killed && contact.happens;
        const Bounce next = bounce(motion, contact, context.seconds_per_step());
        const Flag at_once = i == 0 ? starts_in_killer : Flag(false);
        const Float seconds = select(at_once, 0, time_span.seconds - next.motion.remaining);
        const Kinematics at_impact{select(at_once, first.position, next.at_contact.position),
                                   select(at_once, first.velocity, next.at_contact.velocity)};
        result.impacts.push_back({(hits && next.is_impact) || at_once, seconds,
                                  from_world(space_at(time_span.seconds - seconds), at_impact)});
        result.killed_after = select(hits && contact.kills, seconds, result.killed_after);
        result.killed = result.killed || (hits && contact.kills);
        result.touched = result.touched || hits;
        result.rests = result.rests || (hits && next.rests);
        result.normal = select(hits, contact.normal, result.normal);
        motion = select(hits, next.motion, motion);
    }

    // The last segment cannot bounce. It stops at any collider that it could tunnel through, and is pushed
    // out of the others.
    std::vector<SweptCollider> passable;
    std::copy_if(colliders.begin(), colliders.end(), std::back_inserter(passable),
                 [](const SweptCollider& o) { return o.collider->can_be_tunnelled(); });
    if (!bounces_once && !passable.empty()) {
        const Contact contact = first_contact(passable, motion);
        motion.target =
            select(contact.happens, mix(motion.position, motion.target, contact.fraction), motion.target);
    }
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
