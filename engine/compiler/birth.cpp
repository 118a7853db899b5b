#include "compiler/birth.hpp"

#include <limits>

namespace mote {
namespace {

// In the emitter's frame.
Vec3 launch_velocity(const Emitter& emitter, const Scope& scope, const Spot& spot) {
    Scope aiming = scope;
    aiming.define("outward", normalize_or(spot.outward, within_cone(ir::pi, scope.random(emitter, 0),
                                                                    scope.random(emitter, 1))));
    const Vec3 axis = normalize_or(aiming.eval(emitter.direction), {0, 1, 0});
    const Vec3 in_cone =
        within_cone(radians(scope.eval(emitter.spread)), scope.random(emitter, 2), scope.random(emitter, 3));
    return Rotation::from_y_to(axis)(in_cone) * scope.eval(emitter.speed) + scope.eval(emitter.velocity);
}

} // namespace

Newborn trace_birth(const EmitterContext& context, Word id) {
    const Emitter& emitter = context.emitter;
    const Float number = to_real(birth_word(BirthInput::number));
    const Float burst_size = emitter.bursts.empty() ? Float(0) : birth_input(BirthInput::burst_size);
    const Float copy = emitter.copies > 1 ? birth_input(BirthInput::copy) : Float(0);

    Newborn newborn;
    newborn.step = birth_word(BirthInput::step);
    newborn.lag_steps = max(birth_input(BirthInput::lag) - number * birth_input(BirthInput::spacing), 0);
    newborn.age_steps = newborn.lag_steps;
    const Float lag = newborn.age_steps * context.seconds_per_step();

    Birth scope(context.globals(), id, "emitter_time");
    scope.burst_size = burst_size;
    scope.index = select(burst_size > 0, number, 0);
    context.define_clock(scope, lag, copy);
    scope.define("nearest_copy", context.nearest_copy_of_particle());
    scope.define("id", to_real(id & 0x7FFFFFFFU));
    scope.define("index", scope.index);

    const Spot spot = emitter.shape->place(scope);
    const Pose pose = context.emitter_pose(lag, copy);
    const bool is_local = emitter.space == Space::local;
    scope.define("position", pose(spot.position));
    scope.define("birth_position", pose(spot.position));

    scope.define_lazily("lifetime", [&] {
        Scope with_infinity = scope;
        with_infinity.define("infinite", Float(std::numeric_limits<double>::infinity()));
        return with_infinity.eval(emitter.lifetime);
    });
    scope.define_lazily("mass", [&] {
        Scope at_birth = scope;
        at_birth.define("age", Float(0));
        at_birth.define("life", Float(0));
        return at_birth.follow_life().eval(emitter.mass);
    });
    scope.define_lazily("velocity", [&] {
        const Vec3 launch = launch_velocity(emitter, scope, spot);
        const Vec3 inherited = rate_of_change(pose.origin) * scope.eval(emitter.inherit_velocity);
        newborn.body.velocity =
            is_local ? launch + pose.rotation.undo(inherited) : pose.rotation(launch) + inherited;
        return is_local ? pose.rotation(newborn.body.velocity) : newborn.body.velocity;
    });
    scope.variable("velocity");

    newborn.body.position = is_local ? spot.position : pose(spot.position);
    newborn.identity = {id, scope.index, copy, scope.variable("lifetime")[0], newborn.body.position};
    return newborn;
}

} // namespace mote
