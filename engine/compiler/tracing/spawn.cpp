#include "compiler/tracing/spawn.hpp"

#include <algorithm>
#include <cmath>

namespace mote {
namespace {

// Returns the initial velocity in the emitter's frame.
Vec3 launch_velocity(const Emitter& emitter, const Scope& scope, const ShapeSample& shape_sample) {
    Scope direction_scope = scope;
    direction_scope.define(
        "outward", normalize_or(shape_sample.outward,
                                sample_cone(ir::pi, scope.random(emitter, 0), scope.random(emitter, 1))));
    const Vec3 axis = normalize_or(direction_scope.eval(emitter.direction), {0, 1, 0});
    const Vec3 in_cone =
        sample_cone(radians(scope.eval(emitter.spread)), scope.random(emitter, 2), scope.random(emitter, 3));
    return Rotation::from_y_to(axis)(in_cone) * scope.eval(emitter.speed) + scope.eval(emitter.velocity);
}

Vec3 spawn_vector(SpawnInput which) {
    return {spawn_input(which, 0), spawn_input(which, 1), spawn_input(which, 2)};
}

// The point that a particle spawns from: its emitter, or the parent particle of an event.
struct SpawnSource {
    Vec3 position, velocity;
    Float inherit_velocity;
    ParticleSpace space; // The new particle's, in which the position and the velocity are given.
};

SpawnSource spawn_source(const EmitterContext& context, Float lag, const EmitterCopy& copy,
                         Float seconds_into_batch) {
    const Purpose purpose = context.program.purpose;
    const bool is_local = context.emitter.space == Space::local;
    ParticleSpace space = is_local ? current_instance_space(purpose) : instance_space(purpose, lag);
    if (copy.parent && !copy.parent->type.follows_instance)
        space = copy.parent->space.with(InstanceMotion::exact);
    if (!context.inherited.is_sub_emitter || copy.parent) {
        const Vec3 position = context.emitter_pose(lag, copy, space).origin;
        return {position, rate_of_change(position), 0, space};
    }
    const Float parent_scale = spawn_input(SpawnInput::parent_scale);
    const Flag is_event = parent_scale > 0;
    const Vec3 initial = spawn_vector(SpawnInput::velocity);
    const Vec3 velocity = initial + spawn_vector(SpawnInput::acceleration) * seconds_into_batch;
    const Vec3 position =
        spawn_vector(SpawnInput::position) + (initial + velocity) * (seconds_into_batch * 0.5);
    if (!is_local)
        space = event_space(purpose, space, is_event, position, parent_scale, context.anchor_origin());
    const Vec3 own = context.emitter_pose(lag, copy, space).origin;
    return {select(is_event, space.from_shared(position, context.anchor_origin()), own),
            select(is_event, velocity * space.per_unit(), rate_of_change(own)),
            spawn_input(SpawnInput::inherit_velocity), space};
}

// Returns whether a vector is known to reach beyond one Anchor cell. An unbounded vector does not count,
// because every mesh shape and every parameter without a range is unbounded.
bool reaches_far(const EmitterContext& context, Vec3 vector) {
    using Case = EmitterContext::Case;
    for (size_t axis = 0; axis < 3; ++axis) {
        for (const Case which : {Case::worst, Case::typical}) {
            const ir::Interval range = context.bounds(vector[axis], which);
            const double reach = std::max(-range.low, range.high);
            if (std::isfinite(reach) && reach > Anchor::cell_size / 2)
                return true;
        }
    }
    return false;
}

// Returns the centre of the cell that a new particle's position is stored relative to, or zero if it needs
// none. The particle spawns at `source` + `in_shape`, in simulation space.
Vec3 spawn_cell(const EmitterContext& context, const Pose& emitter_pose, Vec3 source, Vec3 in_shape) {
    // In local space the source is zero, except that an event can occur far from the emitter.
    const bool is_source_far =
        context.emitter.space == Space::local
            ? context.inherited.is_sub_emitter &&
                  (context.anchor.uses_cells || context.program.purpose == Purpose::embedding ||
                   reaches_far(context, emitter_pose.origin))
            : context.anchor.uses_cells;
    const bool is_shape_far = reaches_far(context, in_shape);
    Vec3 cell;
    for (size_t axis = 0; axis < 3 && (is_source_far || is_shape_far); ++axis) {
        const double range = Anchor::cell_fields[axis].bias() * Anchor::cell_size;
        cell[axis] = clamp(nearest_cell(is_shape_far ? source[axis] + in_shape[axis] : source[axis]), -range,
                           range - Anchor::cell_size);
    }
    return cell;
}

} // namespace

SpawnState trace_spawn(const EmitterContext& context, Word id,
                       const std::shared_ptr<const ParentFrame>& parent) {
    const Emitter& emitter = context.emitter;
    const bool is_sub_emitter = context.inherited.is_sub_emitter;
    const Float number = to_real(spawn_word(SpawnInput::number)), spacing = spawn_input(SpawnInput::spacing);
    const Float burst_size =
        !context.has_bursts() && !is_sub_emitter ? Float(0) : spawn_input(SpawnInput::burst_size);
    // The index of this particle's spawn time within the batch. Only events put several bursts in one batch.
    const Float time_index =
        is_sub_emitter ? select(spacing > 0, floor((number + 0.5) / max(burst_size, 1)), 0) : number;
    // The parent's copy index may exceed this emitter's copy count.
    EmitterCopy copy(emitter.copies > 1 ? spawn_input(SpawnInput::copy) : Float(0), parent);
    copy.index = is_sub_emitter ? min(copy.index, emitter.copies - 1) : copy.index;

    SpawnState spawn;
    spawn.step = spawn_word(SpawnInput::step);
    spawn.lag_steps = max(spawn_input(SpawnInput::lag) - time_index * spacing, 0);
    spawn.age_steps =
        spawn.lag_steps + (is_sub_emitter ? to_real(uniform_word(Uniform::step) - spawn.step) : Float(0));
    const Float lag = spawn.age_steps * context.seconds_per_step();

    SpawnScope scope(context.scope(id, "emitter_time", lag, copy));
    scope.assets = &context.assets;
    scope.burst_size = burst_size;
    scope.index = select(burst_size > 0, is_sub_emitter ? number - time_index * burst_size : number, 0);
    scope.define("nearest_copy", context.nearest_copy_of_particle());
    scope.define("id", to_real(id & 0x7FFFFFFFU));
    scope.define("index", scope.index);
    for (const Entry<CustomAttribute>& attribute : emitter.attributes)
        scope.define_lazily(Scope::attribute_key(attribute.name), [&] {
            return attribute.value.birth ? scope.eval_named(attribute.value.birth) : Tuple();
        });

    ShapeSample shape_sample = emitter.shape->sample(scope);
    const Flag is_on_host_mesh =
        context.accepts_mesh() ? spawn_input(SpawnInput::parent_scale) > 0 : Flag(false);
    shape_sample = {select(is_on_host_mesh, spawn_vector(SpawnInput::position), shape_sample.position),
                    select(is_on_host_mesh, spawn_vector(SpawnInput::acceleration), shape_sample.outward)};
    SpawnSource origin = spawn_source(context, lag, copy, time_index * spacing * context.seconds_per_step());
    const Pose pose = context.emitter_pose(lag, copy, origin.space),
               effect_frame = context.effect_pose(context.node, lag, origin.space);
    if (context.accepts_mesh())
        origin.velocity += pose.rotation(spawn_vector(SpawnInput::velocity));
    const Vec3 position = pose.rotation(shape_sample.position) + origin.position;
    const bool is_local = emitter.space == Space::local;
    scope.define("position", effect_frame.apply_inverse(position));
    scope.define("birth_position", effect_frame.apply_inverse(position));

    scope.define_lazily("lifetime", [&] {
        Scope with_infinity = scope;
        with_infinity.define("infinite", Float(infinity));
        return with_infinity.eval(emitter.lifetime);
    });
    scope.define_lazily("mass", [&] {
        Scope at_spawn = scope;
        at_spawn.define("age", Float(0));
        at_spawn.define("life", Float(0));
        return at_spawn.with_curves_over_life().eval(emitter.mass);
    });
    scope.define_lazily("velocity", [&] {
        const Vec3 launch = launch_velocity(emitter, scope, shape_sample);
        const Vec3 inherited =
            origin.velocity * (scope.eval(emitter.inherit_velocity) + origin.inherit_velocity);
        spawn.body.velocity =
            is_local ? launch + pose.rotation.apply_inverse(inherited) : pose.rotation(launch) + inherited;
        return effect_frame.rotation.apply_inverse(pose.rotation(launch) + inherited);
    });
    scope.variable("velocity");

    const Vec3 source = is_local ? pose.apply_inverse(origin.position) : origin.position;
    const Vec3 in_shape = is_local ? shape_sample.position : pose.rotation(shape_sample.position);
    const Vec3 cell = spawn_cell(context, pose, source, in_shape);
    spawn.world_position = position;
    spawn.body.position = in_shape + (source - cell);
    spawn.constants = {id,
                       scope.index,
                       copy.index,
                       scope.variable("lifetime")[0],
                       spawn.body.position,
                       context.inherited.inherits_color ? spawn_vector(SpawnInput::tint) : Vec3{1, 1, 1},
                       cell,
                       origin.space,
                       parent && !is_local ? context.parent_pose(lag, *parent, origin.space).rotation
                                           : Rotation{},
                       parent};
    for (const Entry<CustomAttribute>& attribute : emitter.attributes)
        spawn.constants.state.attributes.push_back(scope.variable(Scope::attribute_key(attribute.name)));
    return spawn;
}

} // namespace mote
