#include "compiler/tracing/instance_motion.hpp"

#include "compiler/tracing/context.hpp"

namespace mote {
namespace {

// A uniform can be read in two ways that give the same value. `rate_of_input` gives a derivative only to a
// read that is marked as moving.
Float read_uniform(Uniform first, uint32_t part, bool is_moving) {
    return ir::Recorded{ir::graph().input(
        ir::Type::real, {ir::Bank::uniform, static_cast<uint32_t>(first) + part}, is_moving)};
}

Vec3 read_vector(Uniform first, uint32_t skipped, bool is_moving) {
    return {read_uniform(first, 3 * skipped, is_moving), read_uniform(first, 3 * skipped + 1, is_moving),
            read_uniform(first, 3 * skipped + 2, is_moving)};
}

Rotation uniform_axes(Uniform first, bool is_moving = false) {
    return {read_vector(first, 0, is_moving), read_vector(first, 1, is_moving),
            read_vector(first, 2, is_moving)};
}

// Returns the seconds since the end of the known path, which are negative within it.
Float path_time(InstanceMotion motion, Float lag) {
    if (motion == InstanceMotion::at_end)
        return 0;
    const bool is_swept = motion == InstanceMotion::swept;
    const Float seconds = read_uniform(Uniform::time, 0, is_swept) - uniform(Uniform::path_end) - lag;
    return is_swept ? seconds : clamp(seconds, -uniform(Uniform::path_duration), 0);
}

Rotation instance_axes(InstanceMotion motion, Float lag) {
    if (motion == InstanceMotion::fixed_axes || motion == InstanceMotion::at_end)
        return uniform_axes(Uniform::axes, motion == InstanceMotion::at_end);
    const Float angle = uniform(Uniform::quaternion_rate) * path_time(motion, lag);
    const Float cosine = ir::cos(angle), sine = ir::sin(angle), sign = uniform(Uniform::handedness);
    const auto component = [&](uint32_t part) {
        const bool is_moving = motion == InstanceMotion::exact;
        return read_uniform(Uniform::quaternion, part, is_moving) * cosine +
               read_uniform(Uniform::quaternion_tangent, part, is_moving) * sine;
    };
    const Vec3 v{component(0), component(1), component(2)}, twice = v * (2 * sign), w = twice * component(3);
    return {{sign - (v.y * twice.y + v.z * twice.z), v.x * twice.y + w.z, v.x * twice.z - w.y},
            {v.x * twice.y - w.z, sign - (v.x * twice.x + v.z * twice.z), v.y * twice.z + w.x},
            {v.x * twice.z + w.y, v.y * twice.z - w.x, sign - (v.x * twice.x + v.y * twice.y)}};
}

ParticleSpace placed_space(Vec3 origin, Float scale, const Rotation& axes) {
    ParticleSpace space{origin, scale, axes, {}};
    space.placement = {uniform_axes(Uniform::placement_axes),
                       (uniform_vector(Uniform::placement_origin) - origin) * space.per_unit()};
    return space;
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
                        instance_scale(purpose, InstanceMotion::exact, lag),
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
            layout.add_constant("space", space.axes),
            {layout.add_constant("placement", space.placement.rotation),
             layout.add_constant("placement_origin", space.placement.origin)}};
}

Pose instance_pose(Purpose purpose, const ParticleSpace& space, Float lag) {
    if (purpose == Purpose::playing || space.motion == InstanceMotion::none)
        return {};
    const Vec3 end = read_vector(Uniform::origin, 0, space.motion != InstanceMotion::swept);
    // The two large terms cancel first, which keeps the precision of the small one.
    const Vec3 metres =
        (end - space.origin) + uniform_vector(Uniform::path_velocity) * path_time(space.motion, lag);
    return {purpose == Purpose::embedding ? instance_axes(space.motion, lag) : Rotation{},
            metres * space.per_unit()};
}

Float instance_scale(Purpose purpose, InstanceMotion motion, Float lag) {
    if (purpose != Purpose::embedding)
        return 1;
    return uniform(Uniform::scale) + uniform(Uniform::path_scale_rate) * path_time(motion, lag);
}

Float rate_of_input(ir::Ref input) {
    const ir::Instruction read = ir::graph()[input];
    if (!read.time_dependent)
        return 0;
    const auto offset_from = [&](Uniform first) { return read.input.index - static_cast<uint32_t>(first); };
    if (offset_from(Uniform::time) == 0)
        return 1;
    if (const uint32_t axis = offset_from(Uniform::origin); axis < 3)
        return uniform_vector(Uniform::velocity)[axis];
    const Vec3 angular = uniform_vector(Uniform::angular_velocity);
    if (const uint32_t entry = offset_from(Uniform::axes); entry < 9)
        return cross(angular, uniform_vector(Uniform::axes, entry / 3))[entry % 3];

    // A quaternion q changes at the rate ωq / 2.
    const uint32_t part = offset_from(Uniform::quaternion);
    assert(part < 8);
    const Uniform first = part < 4 ? Uniform::quaternion : Uniform::quaternion_tangent;
    const Vec3 vector = uniform_vector(first);
    return 0.5 * (part % 4 == 3
                      ? -dot(angular, vector)
                      : (angular * read_uniform(first, 3, false) + cross(angular, vector))[part % 4]);
}

} // namespace mote
