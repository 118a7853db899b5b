#include "compiler/tracing/trail_history.hpp"

#include <fmt/core.h>

#include <cassert>
#include <cmath>

namespace mote {
namespace {

Vec3 rendered_position(const EmitterContext& context, const ParticleConstants& constants,
                       const Kinematics& body, Float age, Float lag) {
    return constants.space.to_shared(
        trace_render_data(context, {constants, Flag(true), age, lag, body, 0}).position,
        context.anchor_origin());
}

Vec3 rendered_position(const EmitterContext& context, const StepResult& end) {
    return rendered_position(context, end.constants, end.body, end.age, 0);
}

// Returns the position at the end of a time span, or at the particle's death if that is earlier.
Vec3 last_living_position(const EmitterContext& context, const StepResult& end) {
    const Float age = min(end.age, end.death_age * context.seconds_per_step());
    const Float since = clamp(end.age - age, 0, end.time_span.seconds);
    return rendered_position(context, end.constants,
                             end.body_before(select(end.is_at_killing_contact, 0, since)), age,
                             end.time_span.lag + since);
}

} // namespace

// The samples form a shift register, newest first, that advances every `stride` steps. Spawning fills the
// whole register, so a reused slot never shows the previous particle's trail.
TrailPath trace_trail_history(const EmitterContext& context, const Lifecycle& lifecycle,
                              const RenderData& render_data, AttributeLayout& layout, const std::string& name,
                              double seconds, int segments, bool lingers) {
    assert(segments > 0);
    const double steps = seconds * context.program.steps_per_second;
    const double stride = std::max(std::ceil(steps / segments - 1e-9), 1.0);
    // The frame can be up to one step before the newest sample, and the oldest sample must still be `seconds`
    // before the frame.
    const auto samples = static_cast<uint32_t>(std::ceil((steps + 1) / stride - 1e-9)) + 1;

    const StepResult& step = lifecycle.after_step;
    Float waited = 0; // Steps since the newest sample.
    Flag shifts = step.substep.is_last;
    if (stride > 1) {
        waited = layout.add_variable(name + ".waited");
        shifts = shifts && waited + 1 >= stride;
        layout.update(waited, 0, select(shifts, 0, waited + indicator(step.substep.is_last)));
    }

    const SpawnState& spawn = lifecycle.spawn;
    const Vec3 spawn_position =
        rendered_position(context, spawn.constants, spawn.body, 0, lifecycle.after_spawn.age);
    Vec3 head = render_data.position, first = rendered_position(context, lifecycle.after_spawn),
         newest = rendered_position(context, step);
    if (lingers) {
        // The particle moves on after its death, but the trail stays where it died.
        const Vec3 last = layout.add_vector(name + ".last", Attribute::Start::on_trail);
        first = last_living_position(context, lifecycle.after_spawn);
        newest = select(step.is_living || step.dies, last_living_position(context, step), last);
        layout.update(last, first, newest);
        head = select(render_data.visible, head, last);
    }

    const ir::Loop shift(samples), draw(samples);
    Vec3 sample;
    for (size_t axis = 0; axis < 3; ++axis) {
        std::vector<std::string> names;
        for (uint32_t i = 0; i < samples; ++i)
            names.push_back(fmt::format("{}.{}.{}", name, i, "xyz"[axis]));
        const Float history = layout.add_array(names, Attribute::Start::on_trail),
                    newer = shift.carry(newest[axis]);
        ir::Loop::set_next(newer, shift.element(history));
        layout.update_array(history, first[axis], spawn_position[axis],
                            select(shifts, newer, shift.element(history)));
        sample[axis] = draw.element(history);
    }

    // Samples newer than the frame collapse onto the head, and samples older than the trail collapse onto the
    // tail.
    const Float age = lifecycle.frame_sample.age, duration = min(age, seconds);
    const Vec3 previous = draw.carry(head);
    const Float previous_ago = draw.carry(0), previous_distance = draw.carry(0);
    const Float ago = ir::clamp(
        (waited + draw.index() * stride) * context.seconds_per_step() - lifecycle.frame_sample.lag, 0, age);
    const Float fraction =
        ir::saturate((min(ago, duration) - previous_ago) / max(ago - previous_ago, ir::min_divisor));
    const Vec3 point = mix(previous, sample, fraction);
    const Float distance = previous_distance + length(point - previous);
    ir::Loop::set_next(previous, point);
    ir::Loop::set_next(previous_ago, ago);
    ir::Loop::set_next(previous_distance, distance);
    return {draw,
            {head, 0, 0},
            {point, min(ago, duration) / max(duration, ir::min_divisor), distance},
            lingers ? lifecycle.lingers : render_data.visible};
}

} // namespace mote
