#include "compiler/birth.hpp"

namespace mote {
namespace {

// In the emitter's frame.
Vec3 launch_velocity(const Emitter& emitter, const Scope& scope, const ShapeSample& spot) {
    Scope aiming = scope;
    aiming.define("outward", normalize_or(spot.outward, sample_cone(ir::pi, scope.random(emitter, 0),
                                                                    scope.random(emitter, 1))));
    const Vec3 axis = normalize_or(aiming.eval(emitter.direction), {0, 1, 0});
    const Vec3 in_cone =
        sample_cone(radians(scope.eval(emitter.spread)), scope.random(emitter, 2), scope.random(emitter, 3));
    return Rotation::from_y_to(axis)(in_cone) * scope.eval(emitter.speed) + scope.eval(emitter.velocity);
}

Vec3 birth_vector(BirthInput which) {
    return {birth_input(which, 0), birth_input(which, 1), birth_input(which, 2)};
}

// Where a particle is born from: its emitter, or the parent in an event.
struct Parentage {
    Vec3 position, velocity;
    Float inheritance;
};

Parentage origin_of(const EmitterContext& context, const Pose& emitter_pose, Float seconds_into_batch) {
    const Parentage own{emitter_pose.origin, rate_of_change(emitter_pose.origin), 0};
    if (!context.heritage.has_parents)
        return own;
    const Flag is_event = birth_input(BirthInput::is_event) > 0;
    const Vec3 initial = birth_vector(BirthInput::velocity);
    const Vec3 velocity = initial + birth_vector(BirthInput::acceleration) * seconds_into_batch;
    const Vec3 position =
        birth_vector(BirthInput::position) + (initial + velocity) * (seconds_into_batch * 0.5);
    return {select(is_event, position, own.position), select(is_event, velocity, own.velocity),
            birth_input(BirthInput::inheritance)};
}

} // namespace

Newborn trace_birth(const EmitterContext& context, Word id) {
    const Emitter& emitter = context.emitter;
    const bool has_parents = context.heritage.has_parents;
    const Float number = to_real(birth_word(BirthInput::number)), spacing = birth_input(BirthInput::spacing);
    const Float burst_size =
        !context.has_bursts() && !has_parents ? Float(0) : birth_input(BirthInput::burst_size);
    // Which of the batch's moments this birth is at. Only an event has several that are bursts.
    const Float moment =
        has_parents ? select(spacing > 0, floor((number + 0.5) / max(burst_size, 1)), 0) : number;
    // A parent may be of a copy that this emitter does not have.
    Float copy = emitter.copies > 1 ? birth_input(BirthInput::copy) : Float(0);
    copy = has_parents ? min(copy, emitter.copies - 1) : copy;

    Newborn newborn;
    newborn.step = birth_word(BirthInput::step);
    newborn.lag_steps = max(birth_input(BirthInput::lag) - moment * spacing, 0);
    newborn.age_steps =
        newborn.lag_steps + (has_parents ? to_real(uniform_word(Uniform::step) - newborn.step) : Float(0));
    const Float lag = newborn.age_steps * context.seconds_per_step();

    SpawnScope scope(context.scope(id, "emitter_time", lag, copy));
    scope.assets = &context.assets;
    scope.burst_size = burst_size;
    scope.index = select(burst_size > 0, has_parents ? number - moment * burst_size : number, 0);
    scope.define("nearest_copy", context.nearest_copy_of_particle());
    scope.define("id", to_real(id & 0x7FFFFFFFU));
    scope.define("index", scope.index);

    const ShapeSample spot = emitter.shape->sample(scope);
    const Pose pose = context.emitter_pose(lag, copy), own_world = context.layer_pose(context.layer, lag);
    const Parentage origin = origin_of(context, pose, moment * spacing * context.seconds_per_step());
    const Vec3 position = pose.rotation(spot.position) + origin.position;
    const bool is_local = emitter.space == Space::local;
    scope.define("position", own_world.apply_inverse(position));
    scope.define("birth_position", own_world.apply_inverse(position));

    scope.define_lazily("lifetime", [&] {
        Scope with_infinity = scope;
        with_infinity.define("infinite", Float(endless));
        return with_infinity.eval(emitter.lifetime);
    });
    scope.define_lazily("mass", [&] {
        Scope at_birth = scope;
        at_birth.define("age", Float(0));
        at_birth.define("life", Float(0));
        return at_birth.with_curves_over_life().eval(emitter.mass);
    });
    scope.define_lazily("velocity", [&] {
        const Vec3 launch = launch_velocity(emitter, scope, spot);
        const Vec3 inherited = origin.velocity * (scope.eval(emitter.inherit_velocity) + origin.inheritance);
        newborn.body.velocity =
            is_local ? launch + pose.rotation.apply_inverse(inherited) : pose.rotation(launch) + inherited;
        return own_world.rotation.apply_inverse(pose.rotation(launch) + inherited);
    });
    scope.variable("velocity");

    newborn.body.position = is_local ? spot.position + pose.apply_inverse(origin.position) : position;
    newborn.identity = {id,
                        scope.index,
                        copy,
                        scope.variable("lifetime")[0],
                        newborn.body.position,
                        context.heritage.inherits_color ? birth_vector(BirthInput::tint) : Vec3{1, 1, 1}};
    return newborn;
}

} // namespace mote
