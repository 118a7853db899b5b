#include "compiler/tracing/collision.hpp"

#include <algorithm>

namespace mote {
namespace {

// In one step: enough for the corner of a room. A particle that would need more stops at the surface.
constexpr int most_bounces = 3;

// What is left of a particle's way through the stretch, in the world.
struct Flight {
    Vec3 position, velocity, acceleration;
    Vec3 goal;       // Where it ends if it hits nothing.
    Float remaining; // Seconds.
};

struct Contact {
    Flag happens, kills;
    Float share = 1; // Of the straight path to the goal.
    Vec3 normal, surface_velocity;
    Float restitution, friction, skin;
};

Float rough_length(Vec3 v) { return abs(v.x) + abs(v.y) + abs(v.z); }

// One collider through one stretch.
class Obstacle {
public:
    // Its pose is asked for by the seconds that remain of the stretch.
    Obstacle(const Collider& collider, const Scope& scope, std::function<Pose(Float)> pose_at, Vec3 start)
        : collider(&collider), pose_at_(std::move(pose_at)), barrier_(collider.collision_shape(scope)),
          restitution_(scope.eval(collider.restitution)), friction_(scope.eval(collider.friction)),
          last_pose_(pose_at_(0)),
          skin_(1e-5 + 1e-6 * (rough_length(start - last_pose_.origin) + rough_length(last_pose_.origin))) {}

    const Collider* collider;

    // The way from a point to the free side, `remaining` seconds before the end. A particle is held a skin
    // off the surface, and only going deeper than half of it counts, so rounding neither lets it in nor holds
    // it back.
    Vec3 way_out(Vec3 point, Float remaining) const {
        const Pose pose = pose_at_(remaining);
        const Vec3 local = pose.apply_inverse(point), way = barrier_.depenetrate(local, skin_) - local;
        return pose.rotation(way) * indicator(dot(way, way) > square(skin_ * 0.4));
    }

    Flag is_deep(Vec3 way) const { return dot(way, way) > square(4 * skin_); }

    // The path is straight in the collider's own frame, so one that moves sweeps particles along.
    Contact contact(const Flight& flight) const {
        const Vec3 from =
            barrier_.depenetrate(pose_at_(flight.remaining).apply_inverse(flight.position), skin_ * 0.6);
        const Vec3 path = last_pose_.apply_inverse(flight.goal) - from;
        const SweepHit sweep = barrier_.sweep(from, path, skin_ * 0.5);
        const Float share =
            ir::saturate(sweep.share - skin_ * 0.5 / max(-dot(path, sweep.normal), ir::min_divisor));
        return {sweep.happens,
                Flag(collider->kill),
                share,
                last_pose_.rotation(sweep.normal),
                frame_velocity(last_pose_, from + path * share),
                restitution_,
                friction_,
                skin_};
    }

private:
    std::function<Pose(Float)> pose_at_;
    CollisionShape barrier_;
    Float restitution_, friction_;
    Pose last_pose_;
    Float skin_; // Metres: some ten times the rounding of a position.
};

Contact first_contact(std::span<const Obstacle> obstacles, const Flight& flight) {
    Contact first = obstacles.front().contact(flight);
    for (const Obstacle& unsupported_reason : obstacles.subspan(1)) {
        const Contact next = unsupported_reason.contact(flight);
        const Flag sooner = next.happens && (!first.happens || next.share < first.share);
        first = {first.happens || next.happens,
                 select(sooner, next.kills, first.kills),
                 select(sooner, next.share, first.share),
                 select(sooner, next.normal, first.normal),
                 select(sooner, next.surface_velocity, first.surface_velocity),
                 select(sooner, next.restitution, first.restitution),
                 select(sooner, next.friction, first.friction),
                 select(sooner, next.skin, first.skin)};
    }
    return first;
}

Vec3 along_surface(Vec3 v, Vec3 normal) { return v - normal * dot(v, normal); }

// Coulomb's friction takes up to `loss` of a sliding speed, and never reverses it.
Vec3 rubbed(Vec3 sliding, Float loss) {
    return is_zero(loss) ? sliding : sliding * max(1 - loss / max(length(sliding), ir::min_divisor), 0);
}

struct Bounce {
    Flight flight; // From the contact on.
    Kinematics at_contact;
    Flag is_impact;
};

Bounce bounce(const Flight& flight, const Contact& contact, Float step_seconds) {
    const Vec3 n = contact.normal, path = flight.goal - flight.position;
    const Float pressing = -dot(flight.acceleration, n);

    // The straight path only finds the contact. Its time and speed are those of the parabola, so that a
    // perfect bounce keeps its energy.
    const Float gap = max(-dot(path - contact.surface_velocity * flight.remaining, n) * contact.share, 0);
    const Float closing = -dot(flight.velocity - contact.surface_velocity, n);
    const Float speed = sqrt(max(square(closing) + 2 * pressing * gap, 0));
    const Float wait =
        select(closing > 0 || pressing <= 0, 2 * gap / max(max(closing, 0) + speed, ir::min_divisor),
               (speed - closing) / max(pressing, ir::min_divisor));
    const Float seconds = min(wait, flight.remaining), remaining = flight.remaining - seconds;
    const Vec3 arriving = flight.velocity + flight.acceleration * seconds;
    const Vec3 on_trail = flight.position + path * contact.share;
    const Vec3 on_parabola = flight.position + (flight.velocity + arriving) * (seconds * 0.5);
    const Vec3 place = on_trail + along_surface(on_parabola - on_trail, n) +
                       n * (dot(contact.surface_velocity, n) * (seconds - flight.remaining * contact.share));

    // A hop of less than two steps, or lower than the skin, is rest.
    const Float least_hop_squared =
        max(pressing, 0) * (max(pressing, 0) * square(step_seconds) + 4 * contact.skin);
    const Flag rests = square(speed * contact.restitution) < least_hop_squared;
    const Float rebound = select(rests, 0, speed * contact.restitution);
    const Vec3 sliding =
        rubbed(along_surface(arriving - contact.surface_velocity, n), contact.friction * (speed + rebound));
    const Vec3 leaving = contact.surface_velocity + sliding + n * rebound;

    const Vec3 last_sliding = rubbed(sliding + along_surface(flight.acceleration, n) * remaining,
                                     contact.friction * pressing * remaining);
    const Vec3 acceleration =
        select(rests, (last_sliding - sliding) / max(remaining, 1e-9), flight.acceleration);
    const Vec3 goal = place + (leaving + acceleration * (remaining * 0.5)) * remaining;
    const Flag kills = contact.kills;
    return {{select(kills, place, on_trail), select(kills, arriving, leaving),
             acceleration * indicator(!kills), select(kills, place, goal), remaining},
            {place, select(kills, arriving, leaving)},
            kills || square(speed) > 1.1 * least_hop_squared + 1e-8};
}

Flight select(Flag flag, const Flight& a, const Flight& b) {
    return {select(flag, a.position, b.position), select(flag, a.velocity, b.velocity),
            select(flag, a.acceleration, b.acceleration), select(flag, a.goal, b.goal),
            select(flag, a.remaining, b.remaining)};
}

std::vector<Obstacle> obstacles_of(const EmitterContext& context, const ParticleConstants& constants,
                                   const Kinematics& start, const TimeSpan& time_span, Vec3 start_in_world) {
    std::vector<Obstacle> obstacles;
    for (const ActiveModule<Collider>& acting : context.colliders) {
        const auto frame_at = [=, &context](Float lag) {
            return context.frame_of(acting, lag, constants.copy);
        };
        const auto scope_at = [=, &context](Float remaining) {
            const Float lag = time_span.lag + remaining;
            return context.particle_scope(constants, start, time_span.end_age - remaining, lag, frame_at(lag),
                                          *acting.node);
        };
        const auto pose_at = [=](Float remaining) {
            return frame_at(time_span.lag + remaining).compose(acting.module->pose(scope_at(remaining)));
        };
        obstacles.emplace_back(*acting.module, scope_at(0), pose_at, start_in_world);
    }
    return obstacles;
}

} // namespace

Collision collide(const EmitterContext& context, const ParticleConstants& constants, const Kinematics& start,
                  const Kinematics& end, const TimeSpan& time_span) {
    Collision result{end};
    if (context.colliders.empty())
        return result;
    const Pose space = context.space_pose(time_span.lag, constants.copy);
    const Kinematics first = to_world(context.space_pose(time_span.lag + time_span.seconds, constants.copy),
                                      start),
                     last = to_world(space, end);
    const std::vector<Obstacle> obstacles =
        obstacles_of(context, constants, start, time_span, first.position);
    const Flag free = !context.particle_scope(constants, end, time_span.end_age, time_span.lag)
                           .eval(context.emitter.pinned);
    Flight flight{first.position, first.velocity,
                  (last.velocity - first.velocity) / max(time_span.seconds, 1e-9), last.position,
                  time_span.seconds};

    // One that starts in the solid, as it may at birth, is moved out, or dies there.
    for (const Obstacle& unsupported_reason : obstacles) {
        const Vec3 way = unsupported_reason.way_out(flight.position, time_span.seconds);
        if (unsupported_reason.collider->kill)
            result.killed = result.killed || (free && unsupported_reason.is_deep(way));
        flight.position += way;
        flight.goal += way;
        result.touched = result.touched || dot(way, way) > 0;
    }
    const Flag dies_at_once = result.killed;

    const bool bounces_once = obstacles.size() == 1 && !obstacles.front().collider->is_concave();
    for (int i = 0; i < (bounces_once ? 1 : most_bounces); ++i) {
        const Contact contact = first_contact(obstacles, flight);
        const Flag hits = contact.happens && free && !result.killed;
        const Bounce next = bounce(flight, contact, context.seconds_per_step());
        const Flag at_once = i == 0 ? dies_at_once : Flag(false);
        const Float seconds = select(at_once, 0, time_span.seconds - next.flight.remaining);
        result.impacts.push_back({(hits && next.is_impact) || at_once,
                                  seconds,
                                  {select(at_once, first.position, next.at_contact.position),
                                   select(at_once, first.velocity, next.at_contact.velocity)}});
        result.killed_after = select(hits && contact.kills, seconds, result.killed_after);
        result.killed = result.killed || (hits && contact.kills);
        result.touched = result.touched || hits;
        flight = select(hits, next.flight, flight);
    }

    // The last leg gets no bounce: it stops at what it could pass through, and is moved out of anything else.
    std::vector<Obstacle> passable;
    std::copy_if(obstacles.begin(), obstacles.end(), std::back_inserter(passable),
                 [](const Obstacle& o) { return o.collider->can_be_tunnelled(); });
    if (!bounces_once && !passable.empty()) {
        const Contact contact = first_contact(passable, flight);
        flight.goal = select(contact.happens, mix(flight.position, flight.goal, contact.share), flight.goal);
    }
    for (const Obstacle& unsupported_reason : obstacles)
        flight.goal += unsupported_reason.way_out(flight.goal, 0);

    const Vec3 position = space.apply_inverse(select(dies_at_once, first.position, flight.goal));
    const Vec3 velocity = space.rotation.apply_inverse(
        flight.velocity + flight.acceleration * flight.remaining - frame_velocity(space, position));
    result.touched = result.touched && free;
    result.body = {select(result.touched, position, end.position),
                   select(result.touched, velocity, end.velocity)};
    return result;
}

} // namespace mote
