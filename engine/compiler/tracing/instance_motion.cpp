#include "compiler/tracing/instance_motion.hpp"

#include "compiler/tracing/context.hpp"

namespace mote {
namespace {

// Returns the effect time as a value whose time derivative is zero.
Float frozen_time() {
    return ir::Recorded{
        ir::graph().input(ir::Type::real, {ir::Bank::uniform, static_cast<uint32_t>(Uniform::time)}, false)};
}

// Returns a zero whose time derivative is 1. Adding a multiple of it to a uniform gives that a velocity, at
// no cost per particle.
Float time_differential() { return uniform(Uniform::time) - frozen_time(); }

// Returns the seconds since the end of the known path, which are negative within it.
Float path_time(InstanceMotion motion, Float lag) {
    if (motion == InstanceMotion::swept)
        return uniform(Uniform::time) - uniform(Uniform::path_end) - lag;
    return clamp(frozen_time() - uniform(Uniform::path_end) - lag, -uniform(Uniform::path_duration), 0);
}

Rotation uniform_axes(Uniform first) {
    return {uniform_vector(first, 0), uniform_vector(first, 1), uniform_vector(first, 2)};
}

// Rotates the axes back from the end of the path by Rodrigues' formula. Only the angle varies by particle,
// and the result is exact for an instance that does not rotate.
Rotation instance_axes(InstanceMotion motion, Float lag) {
    const Rotation end = uniform_axes(Uniform::axes);
    if (motion == InstanceMotion::fixed_axes)
        return end;
    const Vec3 turning = uniform_vector(Uniform::path_angular_velocity), pivot = normalize(turning);
    const Float angle = length(turning) * path_time(motion, lag);
    const Float sine = ir::sin(angle), versine = 1 - ir::cos(angle);
    const auto turn = [&](Vec3 axis) {
        if (motion == InstanceMotion::exact)
            axis += cross(uniform_vector(Uniform::angular_velocity), axis) * time_differential();
        const Vec3 across = cross(pivot, axis);
        return axis + across * sine + cross(pivot, across) * versine;
    };
    return {turn(end.x), turn(end.y), turn(end.z)};
}

ParticleSpace placed_space(Vec3 origin, Float scale, const Rotation& axes) {
    ParticleSpace space{origin, scale, axes, {}};
    space.placement = {uniform_axes(Uniform::placement_axes),
                       (uniform_vector(Uniform::placement_origin) - origin) * space.per_unit()};
    return space;
}

Rotation store_axes(const std::string& name, const Rotation& axes, AttributeLayout& layout) {
    return {layout.add_constant(name + "_x_axis", axes.x), layout.add_constant(name + "_y_axis", axes.y),
            layout.add_constant(name + "_z_axis", axes.z)};
}

} // namespace

Float ParticleSpace::unit() const {
    return ir::constant_value(scale) ? scale
                                     : select(scale > min_instance_scale, scale, uniform(Uniform::scale));
}

Float ParticleSpace::per_unit() const {
    return select(unit() > min_instance_scale, 1 / max(unit(), min_instance_scale), 0);
}

ParticleSpace instance_space(Purpose purpose, Float lag) {
    if (purpose != Purpose::embedding)
        return {};
    const Float seconds = path_time(InstanceMotion::exact, lag);
    return placed_space(uniform_vector(Uniform::origin) + uniform_vector(Uniform::path_velocity) * seconds,
                        uniform(Uniform::scale) + uniform(Uniform::path_scale_rate) * seconds,
                        instance_axes(InstanceMotion::exact, lag));
}

ParticleSpace current_instance_space(Purpose purpose) {
    if (purpose != Purpose::embedding)
        return {};
    return placed_space(uniform_vector(Uniform::origin), uniform(Uniform::scale),
                        uniform_axes(Uniform::axes));
}

ParticleSpace event_space(Purpose purpose, const ParticleSpace& own, Flag is_event, Vec3 position,
                          Float parent_unit, Vec3 anchor) {
    if (purpose != Purpose::embedding)
        return {};
    return placed_space(select(is_event, position - anchor * (parent_unit - 1), own.origin),
                        select(is_event, parent_unit, own.scale), own.axes);
}

ParticleSpace store_space(const ParticleSpace& space, AttributeLayout& layout) {
    return {layout.add_constant("space_origin", space.origin),
            layout.add_constant("space_scale", space.scale),
            store_axes("space", space.axes, layout),
            {store_axes("placement", space.placement.rotation, layout),
             layout.add_constant("placement_origin", space.placement.origin)}};
}

Pose instance_pose(Purpose purpose, const ParticleSpace& space, Float lag) {
    if (purpose == Purpose::playing)
        return {};
    Vec3 end = uniform_vector(Uniform::origin);
    if (space.motion != InstanceMotion::swept)
        end += uniform_vector(Uniform::velocity) * time_differential();
    // The two large terms cancel first, which keeps the precision of the small one.
    const Vec3 metres =
        (end - space.origin) + uniform_vector(Uniform::path_velocity) * path_time(space.motion, lag);
    return {purpose == Purpose::embedding ? instance_axes(space.motion, lag) : Rotation{},
            metres * space.per_unit()};
}

} // namespace mote
