#include "compiler/tracing/lifecycle.hpp"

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

ParticleConstants remember(const ParticleConstants& born, AttributeLayout& layout) {
    return {born.id,
            layout.keep("index", born.index),
            layout.keep("copy", born.copy),
            layout.keep("lifetime", born.lifetime),
            layout.keep("birth_position", born.birth_position),
            layout.keep("tint", born.tint)};
}

// Whether a value is the same all through a particle's life.
bool is_lifelong(Float value, const ParticleConstants& constants) {
    const auto source = [](ir::Ref ref) { return ir::graph()[ref].input; };
    const ir::Input seed = source(uniform_word(Uniform::seed).ref);
    return !ir::reads_any(
        {&value.ref, 1}, [&](ir::Input input) { return input != seed && input != source(constants.id.ref); });
}

// The body `lag` seconds before the end of a way of `span` seconds from `previous`: along the parabola, or
// along the straight line if it touched a collider, which the parabola might enter.
Kinematics interpolate(const Kinematics& end, Vec3 previous, Float span, Float lag, Flag touched) {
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
    StepResult end;
    Float killed_at; // An age in steps.
    Float spin;
    bool reversible;
};

Advance advance(const EmitterContext& context, const ParticleConstants& constants, const Kinematics& start,
                Float age_steps, Float killed_at, const Part& part, Interactions* interactions) {
    const double dt = context.seconds_per_step();
    const TimeSpan time_span{(part.from - part.to) * dt, (age_steps - part.to) * dt, part.to * dt};
    const Motion motion = integrate(context, constants, start, time_span, interactions);
    const Collision collision = collide(context, constants, start, motion.body, time_span);

    // The dead are removed between steps, so only a later substep can start with one.
    const Flag was_alive =
        part.is_first || is_alive(context, age_steps - part.from, constants.lifetime, killed_at);
    if (!is_never(collision.killed))
        killed_at =
            select(collision.killed && was_alive,
                   min(age_steps - part.from + collision.killed_after / dt, age_steps - part.to), killed_at);
    const Flag alive = is_alive(context, age_steps - part.to, constants.lifetime, killed_at);
    const Float death_age = min(constants.lifetime * context.program.steps_per_second, killed_at);

    std::vector<Impact> impacts = collision.impacts;
    for (Impact& impact : impacts)
        impact.happens = impact.happens && was_alive &&
                         time_span.end_age - time_span.seconds + impact.seconds <= constants.lifetime;

    const Float half = time_span.seconds * 0.5;
    return {{constants, collision.body, time_span.end_age, alive || !part.is_last, time_span, start,
             collision.touched, age_steps, death_age, was_alive && !alive, impacts},
            killed_at,
            context.particle_scope(constants, start, time_span.end_age - half, time_span.lag + half)
                .eval(context.emitter.spin),
            motion.reversible && context.colliders.empty()};
}

} // namespace

Kinematics StepResult::body_before(Float seconds) const {
    return interpolate(body, start.position, time_span.seconds, seconds, touched);
}

Lifecycle trace_lifecycle(const EmitterContext& context, AttributeLayout& layout) {
    const double dt = context.seconds_per_step();
    Lifecycle life;
    const SpawnState& spawn = life.spawn = trace_spawn(context, layout.id());

    // The moment of birth is stored, not the age: nothing is rewritten or summed up, so nothing drifts.
    const Word birth_step = layout.keep("birth_step", spawn.step);
    const Float birth_lag = layout.keep("birth_lag", spawn.lag_steps);
    life.whole_steps = to_real(uniform_word(Uniform::step) - birth_step);
    const Float age_steps = life.whole_steps + birth_lag;
    const ParticleConstants constants = remember(spawn.constants, layout);
    const Kinematics body{layout.track_vector("position"), layout.track_vector("velocity")};
    life.lifespan_at_spawn = {spawn.step.ref, spawn.lag_steps.ref,
                              steps_of_life(context, spawn.constants.lifetime).ref};
    life.lifespan = {birth_step.ref, birth_lag.ref, steps_of_life(context, constants.lifetime).ref};
    const bool can_be_killed = context.can_be_killed();
    const Float killed_at =
        can_be_killed ? layout.track("killed_at", Attribute::Start::at_infinity) : Float(infinity);

    const Kinematics launched{spawn.body.position, constrained_velocity(context, spawn.constants, spawn.body,
                                                                        {0, 0, spawn.age_steps * dt})};
    const Part part = part_of_step(context);
    const Advance first = advance(context, spawn.constants, launched, spawn.age_steps, infinity,
                                  {spawn.age_steps, 0, Flag(true), Flag(true)}, nullptr);
    const Advance later = advance(context, constants, body, age_steps, killed_at, part, &life.interactions);
    life.after_spawn = first.end;
    life.after_step = later.end;
    layout.update(body.position, first.end.body.position, later.end.body.position);
    layout.update(body.velocity, first.end.body.velocity, later.end.body.velocity);
    if (can_be_killed)
        layout.update(killed_at, first.killed_at, later.killed_at);

    // A frame may show a birth this many steps early, which is more than its moment was rounded by.
    constexpr double birth_margin = 1e-5;
    FrameSample& frame_sample = life.frame_sample;
    const Float shown_steps = age_steps - uniform(Uniform::lag);
    frame_sample.constants = constants;
    frame_sample.visible =
        shown_steps > -birth_margin && is_alive(context, max(shown_steps, 0), constants.lifetime, killed_at);
    frame_sample.age = max(shown_steps, 0) * dt;
    frame_sample.lag = uniform(Uniform::lag) * dt;

    if (later.reversible && life.interactions.traced.empty()) {
        frame_sample.body = rewind(context, constants, body, age_steps * dt, frame_sample.lag);
    } else {
        const Vec3 previous = layout.track_vector("previous_position");
        layout.update(previous, spawn.body.position, select(part.is_first, body.position, previous));
        Flag touched;
        if (!context.colliders.empty()) {
            const Float flag = layout.track("touched");
            touched = flag > 0;
            layout.update(flag, indicator(first.end.touched),
                          indicator(later.end.touched || (touched && !part.is_first)));
        }
        // One that was killed got to its place before the end of the step.
        const Float early = can_be_killed ? max(age_steps - killed_at, 0) * dt : Float(0);
        frame_sample.body =
            interpolate(body, previous, min(age_steps, 1) * dt - early, frame_sample.lag - early, touched);
    }

    if (is_lifelong(later.spin, constants)) {
        frame_sample.spin_angle = later.spin * frame_sample.age;
    } else {
        const Float spin_angle = layout.track("turned");
        layout.update(spin_angle, first.spin * first.end.time_span.seconds,
                      mod(spin_angle + later.spin * later.end.time_span.seconds, 360));
        frame_sample.spin_angle = spin_angle - later.spin * frame_sample.lag;
        life.spin_state = {spin_angle, later.spin};
    }
    return life;
}

} // namespace mote
