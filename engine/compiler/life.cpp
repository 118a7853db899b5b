#include "compiler/life.hpp"

#include "compiler/motion.hpp"

namespace mote {
namespace {

// Ages are counted in steps, where a lifetime of whole steps is met exactly. The margin makes such a particle
// die on that step on every back end, however its lifetime was rounded.
Flag within_lifetime(const EmitterContext& context, Float age_steps, Float lifetime) {
    return age_steps < lifetime * (context.program.steps_per_second * (1 - 1e-6));
}

Identity remember(const Identity& born, Layout& layout) {
    return {born.id, layout.keep("index", born.index), layout.keep("copy", born.copy),
            layout.keep("lifetime", born.lifetime), layout.keep("birth_position", born.birth_position)};
}

Float spin_at(const EmitterContext& context, const Identity& identity, const Body& body,
              const Stretch& stretch) {
    const Float half = stretch.seconds * 0.5;
    return context.particle_scope(identity, body, stretch.end_age - half, stretch.lag + half)
        .eval(context.emitter.spin);
}

// Whether a value is the same all through a particle's life.
bool is_lifelong(Float value, const Identity& identity) {
    const auto source = [](ir::Ref ref) { return ir::graph()[ref].input; };
    const ir::Input seed = source(uniform_word(Uniform::seed).ref);
    return !ir::reads_any({&value.ref, 1},
                          [&](ir::Input input) { return input != seed && input != source(identity.id.ref); });
}

// The body `lag` seconds before the end of a stretch of `span` seconds, along the parabola from `previous`.
Body interpolate(const Body& end, Vec3 previous, Float span, Float lag) {
    const Float per_span = 1 / max(span, 1e-7), share = min(lag * per_span, 1);
    const Vec3 bend = previous - end.position + end.velocity * span;
    return {end.position - end.velocity * lag + bend * square(share),
            end.velocity - bend * (2 * share * per_span)};
}

Body rewind(const Body& end, Vec3 acceleration, Float lag) {
    return {end.position - (end.velocity * lag - acceleration * (0.5 * lag * lag)),
            end.velocity - acceleration * lag};
}

} // namespace

Life trace_life(const EmitterContext& context, Layout& layout) {
    const double dt = context.seconds_per_step();
    Life life;
    const Newborn& newborn = life.newborn = trace_birth(context, layout.id());

    // The moment of birth is stored, not the age: nothing is rewritten or summed up, so nothing drifts.
    const Float age_steps = to_real(uniform_word(Uniform::step) - layout.keep("birth_step", newborn.step)) +
                            layout.keep("birth_lag", newborn.lag_steps);
    const Identity identity = remember(newborn.identity, layout);
    const Body body{layout.track_vector("position"), layout.track_vector("velocity")};

    const Stretch first{newborn.age_steps * dt, newborn.age_steps * dt}, whole{dt, age_steps * dt};
    const Body launched{newborn.body.position,
                        constrained_velocity(context, newborn.identity, newborn.body, {0, 0, first.seconds})};
    const Motion after_birth = integrate(context, newborn.identity, launched, first);
    const Motion after_step = integrate(context, identity, body, whole);
    layout.update(body.position, after_birth.body.position, after_step.body.position);
    layout.update(body.velocity, after_birth.body.velocity, after_step.body.velocity);
    life.after_birth = {newborn.identity, after_birth.body, first.end_age,
                        within_lifetime(context, newborn.age_steps, newborn.identity.lifetime)};
    life.after_step = {identity, after_step.body, whole.end_age,
                       within_lifetime(context, age_steps, identity.lifetime)};

    // A frame may show a birth this many steps early, which is more than its moment was rounded by.
    constexpr double birth_margin = 1e-5;
    Glimpse& glimpse = life.glimpse;
    const Float shown_steps = age_steps - uniform(Uniform::lag);
    glimpse.identity = identity;
    glimpse.visible =
        shown_steps > -birth_margin && within_lifetime(context, max(shown_steps, 0), identity.lifetime);
    glimpse.age = max(shown_steps, 0) * dt;
    glimpse.lag = uniform(Uniform::lag) * dt;

    if (after_step.reversible) {
        glimpse.body = rewind(body, acceleration_of(context, identity, body, whole.end_age), glimpse.lag);
    } else {
        const Vec3 previous = layout.track_vector("previous_position");
        layout.update(previous, newborn.body.position, body.position);
        glimpse.body = interpolate(body, previous, min(age_steps, 1) * dt, glimpse.lag);
    }

    const Float spin = spin_at(context, identity, body, whole);
    if (is_lifelong(spin, identity)) {
        glimpse.turned = spin * glimpse.age;
    } else {
        const Float turned = layout.track("turned");
        layout.update(turned, spin_at(context, newborn.identity, launched, first) * first.seconds,
                      mod(turned + spin * dt, 360));
        glimpse.turned = turned - spin * glimpse.lag;
    }
    return life;
}

} // namespace mote
