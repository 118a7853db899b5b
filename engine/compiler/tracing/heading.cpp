#include "compiler/tracing/heading.hpp"

#include "compiler/tracing/render_data.hpp"

#include <algorithm>

namespace mote {
namespace {

// Speeds in m/s, below which a velocity may be only rounding error. A frame's velocity is interpolated from
// positions, so it is noisier than a step's.
constexpr double min_frame_speed = 1e-2, min_step_speed = 1e-4, min_first_speed = 1e-6;
// The length of a stopped particle's heading, in m/s. It stretches no sprite visibly, and a host's renderer
// can still normalise it.
constexpr double resting_speed = 1e-4;

Vec3 velocity_after(const EmitterContext& context, const StepResult& step) {
    return visible_velocity(context, step.constants, step.body, step.age, step.time_span.lag);
}

// Returns whether `velocity` is fast enough to replace the stored heading. The threshold is lower for a
// particle that has never been faster.
Flag replaces_heading(Vec3 velocity, Vec3 stored) {
    return dot(velocity, velocity) >
           clamp(dot(stored, stored), min_first_speed * min_first_speed, min_step_speed * min_step_speed);
}

Vec3 next_heading(Vec3 velocity, Vec3 stored) {
    return select(replaces_heading(velocity, stored), velocity, stored);
}

ForceTerms forces_at_step(const EmitterContext& context, const StepResult& step) {
    return sum_forces(context, step.constants, step.start, step.age, 0, nullptr);
}

// Returns whether the visible velocity is just the simulated one, apart from a constant rotation.
bool moves_only_by_simulation(const EmitterContext& context, const FrameSample& frame, Vec3 visible) {
    return is_identical(visible,
                        context.space_pose(frame.lag, frame.constants).rotation(frame.body.velocity));
}

// Returns the particle's acceleration if it is constant and nothing can bring the particle to rest.
std::optional<Vec3> unstoppable_acceleration(const EmitterContext& context, const Lifecycle& lifecycle,
                                             const AttributeLayout& layout) {
    const StepResult& step = lifecycle.after_step;
    if (!context.colliders.empty() || !lifecycle.interactions.traced.empty() ||
        !is_identical(constrained_velocity(context, step.constants, step.start, step.time_span),
                      step.start.velocity))
        return {};
    const ForceTerms terms = forces_at_step(context, step);
    if (ir::reads_any(terms.refs(), [&](ir::Input input) { return !layout.is_constant_over_life(input); }))
        return {};
    const bool has_drag = !is_zero(terms.linear) || !is_zero(terms.quadratic);
    constexpr double min_acceleration = 1e-4; // m/s². Forces that cancel leave a rounding error.
    if (has_drag &&
        context.bounds(dot(terms.acceleration, terms.acceleration), EmitterContext::Case::lifelong).low <
            min_acceleration * min_acceleration)
        return {};
    return terms.acceleration;
}

// Finds the last heading without any history, by searching for the time at which the particle stopped. That
// time is later than any at which the particle moves or is away from its final position. The search samples
// the life so far, and then bisects between the last such sample and the next one.
Vec3 search_heading(const std::function<Kinematics(Float)>& visible_after, Float seconds, Vec3 initial) {
    constexpr int samples = 8, bisections = 12;
    constexpr double min_distance = 1e-4; // Metres.
    const Vec3 final_position = visible_after(seconds).position;
    Vec3 heading = initial;
    Float before_stop = 0;
    const auto probe = [&](Float time) {
        const auto [position, velocity] = visible_after(time);
        const Flag moves = replaces_heading(velocity, heading);
        const Vec3 to_go = final_position - position;
        heading = select(moves, velocity, heading);
        before_stop = select(moves || dot(to_go, to_go) > min_distance * min_distance, time, before_stop);
    };
    Float interval = seconds * (1.0 / samples);
    for (int i = 1; i <= samples; ++i)
        probe(interval * i);
    for (int i = 0; i < bisections; ++i) {
        interval *= 0.5;
        probe(min(before_stop + interval, seconds));
    }
    return heading;
}

} // namespace

Heading trace_heading(const EmitterContext& context, const Lifecycle& lifecycle, AttributeLayout& layout) {
    const FrameSample& frame = lifecycle.frame_sample;
    const Vec3 velocity = visible_velocity(context, frame.constants, frame.body, frame.age, frame.lag);
    const Float speed_squared = dot(velocity, velocity);
    if (moves_only_by_simulation(context, frame, velocity)) {
        // Such a particle is still only at the instant when it turns round, and was moving against its
        // acceleration. A particle that spawns at rest has no heading yet.
        if (const auto acceleration = unstoppable_acceleration(context, lifecycle, layout)) {
            const Vec3 approach =
                context.space_pose(frame.lag, frame.constants).rotation(*acceleration) * -resting_speed;
            return {is_identical(approach, {})
                        ? velocity
                        : select(speed_squared > 0 || frame.age <= 0, velocity, approach)};
        }
    }
    const Vec3 stored = layout.add_vector("heading", Attribute::Start::spawn_value);
    return {select(speed_squared > min_frame_speed * min_frame_speed, velocity,
                   normalize(stored) * max(sqrt(speed_squared), resting_speed)),
            stored};
}

void update_heading(const EmitterContext& context, const Lifecycle& lifecycle, const Heading& heading,
                    std::span<const ir::Ref> outputs, AttributeLayout& layout, ClosedForm& closed_form) {
    if (!heading.stored)
        return;
    const Vec3 stored = *heading.stored;
    if (!ir::reads_any(outputs, [&](ir::Input input) { return input == ir::graph()[stored.x.ref].input; }))
        return;
    const SpawnState& spawn = lifecycle.spawn;
    const StepResult& step = lifecycle.after_step;
    const Vec3 launch = visible_velocity(context, spawn.constants, spawn.body, 0, lifecycle.after_spawn.age);
    const Vec3 stepped = velocity_after(context, step);
    layout.update(stored, next_heading(velocity_after(context, lifecycle.after_spawn), launch),
                  next_heading(stepped, stored));
    if (!closed_form.unsupported_reason.empty())
        return;

    const ForceTerms terms = forces_at_step(context, step);
    const Float seconds = lifecycle.whole_steps * context.seconds_per_step();
    const auto visible_after = [&](Float elapsed) -> Kinematics {
        const Float lag = seconds - elapsed, age = step.age - lag;
        const Kinematics body = integrate_exact(step.start, terms.acceleration, terms.linear, elapsed);
        return {trace_render_data(context, {step.constants, Flag(true), age, lag, body, 0}).position,
                visible_velocity(context, step.constants, body, age, lag)};
    };
    // Constant forces stop a particle only by drag, which does not turn it. Other motion needs a search,
    // which can miss a brief movement that returns to its start, so `auto` then prefers a back end that
    // steps.
    const bool needs_search = !is_identical(stepped, step.body.velocity);
    const Vec3 now = needs_search ? search_heading(visible_after, seconds, stored)
                                  : next_heading(visible_after(seconds).velocity, stored);
    for (size_t axis = 0; axis < 3; ++axis)
        layout.set_closed_form(stored[axis], now[axis]);
    closed_form.matches_stepping = closed_form.matches_stepping && !needs_search;
}

} // namespace mote
