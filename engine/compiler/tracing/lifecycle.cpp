#include "compiler/tracing/lifecycle.hpp"

#include "compiler/tracing/parents.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace mote {
namespace {

// Converts a lifetime to steps, in which ages are exact. The margin makes a lifetime of a whole number of
// steps end on the same step on every back end, regardless of rounding.
Float lifetime_in_steps(const EmitterContext& context, Float lifetime) {
    return lifetime * (context.program.steps_per_second * (1 - 1e-6));
}

Flag is_alive(const EmitterContext& context, Float age_steps, Float lifetime, Float killed_at) {
    const Flag within_lifetime = age_steps < lifetime_in_steps(context, lifetime);
    return ir::constant_value(killed_at) ? within_lifetime : within_lifetime && age_steps < killed_at;
}

Word pack_cell(Vec3 centre) {
    Word packed;
    for (size_t axis = 0; axis < 3; ++axis) {
        const Anchor::CellField field = Anchor::cell_fields[axis];
        packed = packed ^ (to_word(centre[axis] * (1 / Anchor::cell_size) + field.bias()) << field.shift);
    }
    return packed;
}

// The traced form of Anchor::cell_centre. The bias is removed in integer arithmetic. As a float constant, a
// shader compiler would merge it with a small constant such as `offset`, and round that away.
Vec3 unpack_cell(Word packed) {
    Vec3 centre;
    for (size_t axis = 0; axis < 3; ++axis) {
        const Anchor::CellField field = Anchor::cell_fields[axis];
        // Every frame runs this, so a field is either shifted or masked, but not both.
        const bool is_top = field.shift + field.bits == 32;
        const Word biased = is_top ? packed >> field.shift : packed & (field.mask() << field.shift);
        const uint32_t one = is_top ? 1 : 1U << field.shift;
        centre[axis] =
            to_real(biased - static_cast<uint32_t>(field.bias()) * one) * (Anchor::cell_size / one);
    }
    return centre;
}

ParticleConstants store_constants(const ParticleConstants& spawned, Word packed_cell,
                                  AttributeLayout& layout) {
    return {spawned.id,
            layout.add_constant("index", spawned.index),
            layout.add_constant("copy", spawned.copy),
            layout.add_constant("lifetime", spawned.lifetime),
            layout.add_constant("birth_position", spawned.birth_position),
            layout.add_constant("tint", spawned.tint),
            unpack_cell(packed_cell)};
}

// Returns whether `value` depends only on the particle's id and the seed.
bool depends_only_on_id(Float value, const ParticleConstants& constants) {
    const auto source = [](ir::Ref ref) { return ir::graph()[ref].input; };
    const ir::Input seed = source(uniform_word(Uniform::seed).ref);
    return !ir::reads_any(
        {&value.ref, 1}, [&](ir::Input input) { return input != seed && input != source(constants.id.ref); });
}

// Returns the state `lag` seconds before `end`, on a path that left `previous` `span` seconds before `end`.
// The path is a parabola, or a straight line after a collision, because the parabola might enter the
// collider.
Kinematics interpolate(const Kinematics& end, Vec3 previous, Float span, Float lag, Flag touched) {
    const Float per_span = 1 / max(span, 1e-7), fraction = min(lag * per_span, 1);
    const Vec3 bend = previous - end.position + end.velocity * span;
    return {end.position - end.velocity * lag + bend * select(touched, fraction, square(fraction)),
            end.velocity - bend * select(touched, 0, 2 * fraction * per_span)};
}

Substep current_substep(const EmitterContext& context) {
    if (std::none_of(context.forces.begin(), context.forces.end(),
                     [](const auto& force) { return force.module->may_need_substeps(); }))
        return {1, 0, Flag(true), Flag(true)};
    const Float count = uniform(Uniform::substeps), left = count - uniform(Uniform::substep);
    return {left / count, (left - 1) / count, equal(left, count), equal(left, 1)};
}

// Returns the particle's custom attributes after a step, given the particle before it.
std::vector<Tuple> step_attributes(const EmitterContext& context, const ParticleConstants& particle,
                                   const Kinematics& start, Float age_steps, const Substep& substep) {
    std::vector<Tuple> values = particle.state.attributes;
    if (values.empty())
        return values;
    const double dt = context.seconds_per_step();
    const Float seconds = substep.from * dt;
    Scope scope = context.particle_scope(particle, start, (age_steps - substep.from) * dt, seconds);
    scope.define("dt", seconds);
    for (size_t i = 0; i < values.size(); ++i) {
        const AnyValue& step = context.emitter.attributes[i].value.step;
        if (!step)
            continue;
        const Tuple before = values[i], after = scope.eval_named(step);
        if (after.width != before.width && after.width != 1)
            context.diagnostics.report(Code::expression_type, step.form->location,
                                       fmt::format(R"(this is {}, but "birth" makes the attribute {})",
                                                   ir::type_name(after.width), ir::type_name(before.width)),
                                       "Give both the same size.");
        // The first substep takes the whole step. A particle that spawns at the end of a step takes none of
        // it.
        values[i] = Tuple::of(before.width, [&](size_t part) {
            return select(substep.is_first && seconds > 0, after[part], before[part]);
        });
    }
    return values;
}

// Registers the attributes of a StepState, and returns it as later kernels read it.
StepState store_state(const EmitterContext& context, const StepState& at_spawn, AttributeLayout& layout) {
    StepState state;
    for (size_t i = 0; i < at_spawn.attributes.size(); ++i) {
        const Entry<CustomAttribute>& attribute = context.emitter.attributes[i];
        state.attributes.push_back(Tuple::of(at_spawn.attributes[i].width, [&](size_t part) {
            const std::string name = fmt::format("{}[{}]", attribute.name, part);
            return attribute.value.step ? layout.add_variable(name)
                                        : layout.add_constant(name, at_spawn.attributes[i][part]);
        }));
    }
    if (!context.colliders.empty())
        state = {state.attributes, layout.add_variable("hits"), layout.add_variable("touching"),
                 layout.add_vector("contact_normal", Attribute::Start::spawn_value)};
    return state;
}

void update_state(const EmitterContext& context, const StepState& stored, const StepState& after_spawn,
                  const StepState& after_step, AttributeLayout& layout) {
    for (size_t i = 0; i < stored.attributes.size(); ++i)
        for (size_t part = 0; context.emitter.attributes[i].value.step && part < stored.attributes[i].width;
             ++part)
            layout.update(stored.attributes[i][part], after_spawn.attributes[i][part],
                          after_step.attributes[i][part]);
    if (context.colliders.empty())
        return;
    layout.update(stored.hits, after_spawn.hits, after_step.hits);
    layout.update(stored.touching, after_spawn.touching, after_step.touching);
    layout.update(stored.contact_normal, after_spawn.contact_normal, after_step.contact_normal);
}

struct Advance {
    StepResult end;
    Float killed_at; // The age in steps at which a collider killed the particle.
    Float spin;
    bool reversible;
};

Advance advance(const EmitterContext& context, const ParticleConstants& constants, const Kinematics& start,
                Float age_steps, Float killed_at, const Substep& substep, Interactions* interactions) {
    const double dt = context.seconds_per_step();
    const TimeSpan time_span{(substep.from - substep.to) * dt, (age_steps - substep.to) * dt,
                             substep.to * dt};
    const Motion motion = integrate(context, constants, start, time_span, interactions);
    const Collision collision =
        collide(context, constants, start, motion.body, time_span, interactions == nullptr);

    // Dead particles are removed between steps, so only a later substep can start with one, unless they
    // linger.
    const double linger_steps = context.emitter.linger_seconds() / dt;
    const Flag is_known_alive = linger_steps > 0 ? age_steps - substep.from <= 0 : substep.is_first;
    const Flag was_alive =
        is_known_alive || is_alive(context, age_steps - substep.from, constants.lifetime, killed_at);
    if (!is_never(collision.killed))
        killed_at = select(
            collision.killed && was_alive,
            min(age_steps - substep.from + collision.killed_after / dt, age_steps - substep.to), killed_at);
    const Float contact_age = killed_at;
    if (context.dies_with_parent())
        killed_at = select(constants.parent->is_alive > 0, killed_at,
                           min(killed_at, age_steps - constants.parent->end_lag * (1 / dt)));
    const Flag alive = is_alive(context, age_steps - substep.to, constants.lifetime, killed_at);
    const Float death_age = min(constants.lifetime * context.program.steps_per_second, killed_at);

    std::vector<Impact> impacts = collision.impacts;
    for (Impact& impact : impacts)
        impact.happens = impact.happens && was_alive &&
                         time_span.end_age - time_span.seconds + impact.seconds <= constants.lifetime;

    ParticleConstants after = constants;
    after.state = {step_attributes(context, constants, start, age_steps, substep), constants.state.hits,
                   indicator(collision.rests), collision.normal};
    for (const Impact& impact : impacts)
        after.state.hits += indicator(impact.happens);

    const Float half = time_span.seconds * 0.5;
    const Flag keeps_slot =
        is_alive(context, age_steps - substep.to - linger_steps, constants.lifetime, killed_at);
    const Flag is_at_contact =
        context.has_killing_collider()
            ? contact_age <= death_age && death_age < constants.lifetime * context.program.steps_per_second
            : Flag(false);
    return {{after, collision.body, time_span.end_age, keeps_slot || !substep.is_last, time_span, start,
             collision.touched, age_steps, death_age, was_alive && !alive, impacts, substep, alive,
             is_at_contact},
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
    Lifecycle lifecycle;
    const Substep substep = current_substep(context);
    const ParentViews parent =
        context.parent_layout != nullptr ? follow_parent(context, substep.is_first, layout) : ParentViews{};
    const SpawnState& spawn = lifecycle.spawn = trace_spawn(context, layout.id(), parent.in_spawn);

    // Storing the spawn time instead of accumulating the age avoids drift.
    const Word birth_step = layout.add_constant("birth_step", spawn.step);
    const Float birth_lag = layout.add_constant("birth_lag", spawn.lag_steps);
    lifecycle.whole_steps = to_real(uniform_word(Uniform::step) - birth_step);
    const Float age_steps = lifecycle.whole_steps + birth_lag;
    // Without cells, this folds to a constant and is not stored.
    lifecycle.packed_cell = layout.add_constant("cell", pack_cell(spawn.constants.cell));
    ParticleConstants constants = store_constants(spawn.constants, lifecycle.packed_cell, layout);
    constants.space = spawn.constants.space;
    if (!context.follows_instance()) {
        constants.space = store_space(spawn.constants.space, layout);
        context.set_stored_scale(constants.space.scale);
    }
    constants.birth_axes = layout.add_constant("birth", spawn.constants.birth_axes);
    constants.parent = parent.in_step;
    constants.state = store_state(context, spawn.constants.state, layout);
    const Kinematics body{layout.add_vector("position"), layout.add_vector("velocity")};
    const double linger_steps = context.emitter.linger_seconds() / dt;
    lifecycle.lifespan_at_spawn = {spawn.step.ref, spawn.lag_steps.ref,
                                   (lifetime_in_steps(context, spawn.constants.lifetime) + linger_steps).ref};
    lifecycle.lifespan = {birth_step.ref, birth_lag.ref,
                          (lifetime_in_steps(context, constants.lifetime) + linger_steps).ref};
    const bool can_be_killed = context.can_be_killed();
    const Float killed_at =
        can_be_killed ? layout.add_variable("killed_at", Attribute::Start::at_infinity) : Float(infinity);

    const Kinematics launched{spawn.body.position, constrained_velocity(context, spawn.constants, spawn.body,
                                                                        {0, 0, spawn.age_steps * dt})};
    const Advance first = advance(context, spawn.constants, launched, spawn.age_steps, infinity,
                                  {spawn.age_steps, 0, Flag(true), Flag(true)}, nullptr);
    const Advance later =
        advance(context, constants, body, age_steps, killed_at, substep, &lifecycle.interactions);
    lifecycle.after_spawn = first.end;
    lifecycle.after_spawn.alive = first.end.alive && parent.exists_at_spawn;
    lifecycle.after_step = later.end;
    update_state(context, constants.state, first.end.constants.state, later.end.constants.state, layout);
    layout.update(body.position, first.end.body.position, later.end.body.position);
    layout.update(body.velocity, first.end.body.velocity, later.end.body.velocity);
    if (can_be_killed)
        layout.update(killed_at, first.killed_at, later.killed_at);

    // A frame shows a particle up to this many steps before its spawn, which covers the rounding of the spawn
    // time.
    constexpr double spawn_margin = 1e-5;
    FrameSample& frame_sample = lifecycle.frame_sample;
    const Float frame_age_steps = age_steps - uniform(Uniform::lag);
    constants.parent = parent.in_frame;
    frame_sample.constants = constants.with(InstanceMotion::at_end);
    lifecycle.lingers =
        frame_age_steps > -spawn_margin &&
        is_alive(context, max(frame_age_steps, 0) - linger_steps, constants.lifetime, killed_at);
    frame_sample.visible = frame_age_steps > -spawn_margin &&
                           is_alive(context, max(frame_age_steps, 0), constants.lifetime, killed_at);
    frame_sample.age = max(frame_age_steps, 0) * dt;
    frame_sample.lag = uniform(Uniform::lag) * dt;

    if (later.reversible && lifecycle.interactions.traced.empty()) {
        frame_sample.body = extrapolate_back(context, constants, body, age_steps * dt, frame_sample.lag);
    } else {
        const Vec3 previous = layout.add_vector("previous_position");
        layout.update(previous, spawn.body.position, select(substep.is_first, body.position, previous));
        Flag touched;
        if (!context.colliders.empty()) {
            const Float flag = layout.add_variable("touched");
            touched = flag > 0;
            layout.update(flag, indicator(first.end.touched),
                          indicator(later.end.touched || (touched && !substep.is_first)));
        }
        // A killed particle reached its final position before the end of the step.
        const Float early = context.has_killing_collider() ? max(age_steps - killed_at, 0) * dt : Float(0);
        frame_sample.body =
            interpolate(body, previous, min(age_steps, 1) * dt - early, frame_sample.lag - early, touched);
    }

    if (depends_only_on_id(later.spin, constants)) {
        frame_sample.spin_angle = later.spin * frame_sample.age;
    } else {
        const Float spin_angle = layout.add_variable("turned");
        layout.update(spin_angle, first.spin * first.end.time_span.seconds,
                      mod(spin_angle + later.spin * later.end.time_span.seconds, 360));
        // A frame has only its own copy of the parent.
        const Float spin = constants.parent
                               ? context.particle_scope(constants, body, frame_sample.age, frame_sample.lag)
                                     .eval(context.emitter.spin)
                               : later.spin;
        frame_sample.spin_angle = spin_angle - spin * frame_sample.lag;
        lifecycle.spin_state = {spin_angle, later.spin};
    }
    return lifecycle;
}

} // namespace mote
