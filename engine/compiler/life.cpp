#include "compiler/life.hpp"

#include <algorithm>

namespace mote {
namespace {

// Ages are counted in steps, where a lifetime of whole steps is met exactly. The margin makes such a particle
// die on that step on every back end, however its lifetime was rounded.
Float steps_of_life(const EmitterContext& context, Float lifetime) {
    return lifetime * (context.program.steps_per_second * (1 - 1e-6));
}

Flag is_alive(const EmitterContext& context, Float age_steps, Float lifetime, Float killed_at) {
    const Flag within_lifetime = age_steps < steps_of_life(context, lifetime);
    return ir::constant_value(killed_at) ? within_lifetime : within_lifetime && age_steps < killed_at;
}

Identity remember(const Identity& born, Layout& layout) {
    return {born.id,
            layout.keep("index", born.index),
            layout.keep("copy", born.copy),
            layout.keep("lifetime", born.lifetime),
            layout.keep("birth_position", born.birth_position),
            layout.keep("tint", born.tint)};
}

// Whether a value is the same all through a particle's life.
bool is_lifelong(Float value, const Identity& identity) {
    const auto source = [](ir::Ref ref) { return ir::graph()[ref].input; };
    const ir::Input seed = source(uniform_word(Uniform::seed).ref);
    return !ir::reads_any({&value.ref, 1},
                          [&](ir::Input input) { return input != seed && input != source(identity.id.ref); });
}

// The body `lag` seconds before the end of a way of `span` seconds from `previous`: along the parabola, or
// along the straight line if it touched a collider, which the parabola might enter.
Body interpolate(const Body& end, Vec3 previous, Float span, Float lag, Flag touched) {
    const Float per_span = 1 / max(span, 1e-7), share = min(lag * per_span, 1);
    const Vec3 bend = previous - end.position + end.velocity * span;
    return {end.position - end.velocity * lag + bend * select(touched, share, square(share)),
            end.velocity - bend * select(touched, 0, 2 * share * per_span)};
}

// A part of a step, from and to so many steps before its end.
struct Part {
    Float from, to;
    Flag is_first, is_last;
};

Part part_of_step(const EmitterContext& context) {
    if (std::none_of(context.forces.begin(), context.forces.end(),
                     [](const auto& force) { return force.module->may_need_substeps(); }))
        return {1, 0, Flag(true), Flag(true)};
    const Float count = uniform(Uniform::substeps), left = count - uniform(Uniform::substep);
    return {left / count, (left - 1) / count, equal(left, count), equal(left, 1)};
}

struct Advance {
    StepEnd end;
    Float killed_at; // An age in steps.
    Float spin;
    bool reversible;
};

Advance advance(const EmitterContext& context, const Identity& identity, const Body& start, Float age_steps,
                Float killed_at, const Part& part, Interactions* interactions) {
    const double dt = context.seconds_per_step();
    const Stretch stretch{(part.from - part.to) * dt, (age_steps - part.to) * dt, part.to * dt};
    const Motion motion = integrate(context, identity, start, stretch, interactions);
    const Collision collision = collide(context, identity, start, motion.body, stretch);

    // The dead are removed between steps, so only a later substep can start with one.
    const Flag was_alive =
        part.is_first || is_alive(context, age_steps - part.from, identity.lifetime, killed_at);
    if (!is_never(collision.killed))
        killed_at =
            select(collision.killed && was_alive,
                   min(age_steps - part.from + collision.killed_after / dt, age_steps - part.to), killed_at);
    const Flag alive = is_alive(context, age_steps - part.to, identity.lifetime, killed_at);
    const Float death_age = min(identity.lifetime * context.program.steps_per_second, killed_at);

    std::vector<Impact> impacts = collision.impacts;
    for (Impact& impact : impacts)
        impact.happens = impact.happens && was_alive &&
                         stretch.end_age - stretch.seconds + impact.seconds <= identity.lifetime;

    const Float half = stretch.seconds * 0.5;
    return {{identity, collision.body, stretch.end_age, alive || !part.is_last, stretch, start,
             collision.touched, age_steps, death_age, was_alive && !alive, impacts},
            killed_at,
            context.particle_scope(identity, start, stretch.end_age - half, stretch.lag + half)
                .eval(context.emitter.spin),
            motion.reversible && context.colliders.empty()};
}

} // namespace

Body StepEnd::body_before(Float seconds) const {
    return interpolate(body, start.position, stretch.seconds, seconds, touched);
}

Life trace_life(const EmitterContext& context, Layout& layout) {
    const double dt = context.seconds_per_step();
    Life life;
    const Newborn& newborn = life.newborn = trace_birth(context, layout.id());

    // The moment of birth is stored, not the age: nothing is rewritten or summed up, so nothing drifts.
    const Word birth_step = layout.keep("birth_step", newborn.step);
    const Float birth_lag = layout.keep("birth_lag", newborn.lag_steps);
    life.whole_steps = to_real(uniform_word(Uniform::step) - birth_step);
    const Float age_steps = life.whole_steps + birth_lag;
    const Identity identity = remember(newborn.identity, layout);
    const Body body{layout.track_vector("position"), layout.track_vector("velocity")};
    life.lifespan_at_birth = {newborn.step.ref, newborn.lag_steps.ref,
                              steps_of_life(context, newborn.identity.lifetime).ref};
    life.lifespan = {birth_step.ref, birth_lag.ref, steps_of_life(context, identity.lifetime).ref};
    const bool can_be_killed = context.can_be_killed();
    const Float killed_at =
        can_be_killed ? layout.track("killed_at", Attribute::Start::at_infinity) : Float(endless);

    const Body launched{newborn.body.position, constrained_velocity(context, newborn.identity, newborn.body,
                                                                    {0, 0, newborn.age_steps * dt})};
    const Part part = part_of_step(context);
    const Advance first = advance(context, newborn.identity, launched, newborn.age_steps, endless,
                                  {newborn.age_steps, 0, Flag(true), Flag(true)}, nullptr);
    const Advance later = advance(context, identity, body, age_steps, killed_at, part, &life.interactions);
    life.after_birth = first.end;
    life.after_step = later.end;
    layout.update(body.position, first.end.body.position, later.end.body.position);
    layout.update(body.velocity, first.end.body.velocity, later.end.body.velocity);
    if (can_be_killed)
        layout.update(killed_at, first.killed_at, later.killed_at);

    // A frame may show a birth this many steps early, which is more than its moment was rounded by.
    constexpr double birth_margin = 1e-5;
    FrameSample& glimpse = life.glimpse;
    const Float shown_steps = age_steps - uniform(Uniform::lag);
    glimpse.identity = identity;
    glimpse.visible =
        shown_steps > -birth_margin && is_alive(context, max(shown_steps, 0), identity.lifetime, killed_at);
    glimpse.age = max(shown_steps, 0) * dt;
    glimpse.lag = uniform(Uniform::lag) * dt;

    if (later.reversible && life.interactions.traced.empty()) {
        glimpse.body = rewind(context, identity, body, age_steps * dt, glimpse.lag);
    } else {
        const Vec3 previous = layout.track_vector("previous_position");
        layout.update(previous, newborn.body.position, select(part.is_first, body.position, previous));
        Flag touched;
        if (!context.colliders.empty()) {
            const Float flag = layout.track("touched");
            touched = flag > 0;
            layout.update(flag, indicator(first.end.touched),
                          indicator(later.end.touched || (touched && !part.is_first)));
        }
        // One that was killed got to its place before the end of the step.
        const Float early = can_be_killed ? max(age_steps - killed_at, 0) * dt : Float(0);
        glimpse.body =
            interpolate(body, previous, min(age_steps, 1) * dt - early, glimpse.lag - early, touched);
    }

    if (is_lifelong(later.spin, identity)) {
        glimpse.turned = later.spin * glimpse.age;
    } else {
        const Float turned = layout.track("turned");
        layout.update(turned, first.spin * first.end.stretch.seconds,
                      mod(turned + later.spin * later.end.stretch.seconds, 360));
        glimpse.turned = turned - later.spin * glimpse.lag;
        life.turning = {turned, later.spin};
    }
    return life;
}

} // namespace mote
