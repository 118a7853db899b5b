#include "compiler/tracing/contact.hpp"

namespace mote {
namespace {

// Applies Coulomb friction: reduces the sliding speed by up to `loss`, and never reverses it.
Vec3 apply_friction(Vec3 sliding, Float loss) {
    return is_zero(loss) ? sliding : sliding * max(1 - loss / max(length(sliding), ir::min_divisor), 0);
}

} // namespace

Contact sooner(const Contact& a, const Contact& b) {
    const Flag takes_b = b.happens && (!a.happens || b.fraction < a.fraction);
    const auto pick = [&](auto Contact::*member) { return select(takes_b, b.*member, a.*member); };
    return {a.happens || b.happens,
            pick(&Contact::kills),
            pick(&Contact::fraction),
            pick(&Contact::normal),
            pick(&Contact::surface_velocity),
            pick(&Contact::restitution),
            pick(&Contact::friction),
            pick(&Contact::skin),
            pick(&Contact::depth),
            pick(&Contact::carrier),
            pick(&Contact::on_carrier)};
}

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
    const Vec3 target =
        contact_point + (leaving + acceleration * (remaining * 0.5)) * remaining + n * contact.depth;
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

WorldMapping::WorldMapping(const EmitterContext& context, const ParticleConstants& constants)
    : origin(context.render_position(
          constants.space.to_shared(-context.recentred({}, constants).origin, context.anchor_origin()))),
      unit(constants.space.unit()), per_unit(constants.space.per_unit()) {}

} // namespace mote
