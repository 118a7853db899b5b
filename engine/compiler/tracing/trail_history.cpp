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

} // namespace

// The samples form a shift register, newest first, that advances every `stride` steps. Spawning fills the
// whole register, so a reused slot never shows the previous particle's trail.
std::vector<Waypoint> trace_trail_history(const EmitterContext& context, const Lifecycle& lifecycle,
                                          const RenderData& render_data, AttributeLayout& layout,
                                          const std::string& name, double seconds, int segments) {
    assert(segments > 0);
    const double steps = seconds * context.program.steps_per_second;
    const double stride = std::max(std::ceil(steps / segments - 1e-9), 1.0);
    // The frame can be up to one step before the newest sample, and the oldest sample must still be `seconds`
    // before the frame.
    const int samples = static_cast<int>(std::ceil((steps + 1) / stride - 1e-9)) + 1;

    Float waited = 0; // Steps since the newest sample.
    Flag shifts(true);
    if (stride > 1) {
        waited = layout.add_variable(name + ".waited");
        shifts = waited + 1 >= stride;
        layout.update(waited, 0, select(shifts, 0, waited + 1));
    }

    const SpawnState& spawn = lifecycle.spawn;
    const Vec3 spawn_position =
        rendered_position(context, spawn.constants, spawn.body, 0, lifecycle.after_spawn.age);
    const Float age = lifecycle.frame_sample.age, duration = min(age, seconds);
    std::vector<Waypoint> path{{render_data.position, 0}};
    Vec3 newer = rendered_position(context, lifecycle.after_step);
    Float newer_ago = 0;
    for (int i = 0; i < samples; ++i) {
        const Vec3 sample = layout.add_vector(fmt::format("{}.{}", name, i), Attribute::Start::on_trail);
        layout.update(sample, i == 0 ? rendered_position(context, lifecycle.after_spawn) : spawn_position,
                      select(shifts, newer, sample));

        // Samples newer than the frame collapse onto the head, and samples older than the trail collapse onto
        // the tail.
        const Float ago = ir::clamp(
            (waited + i * stride) * context.seconds_per_step() - lifecycle.frame_sample.lag, 0, age);
        const Float fraction =
            ir::saturate((min(ago, duration) - newer_ago) / max(ago - newer_ago, ir::min_divisor));
        path.push_back({mix(path.back().position, sample, fraction),
                        min(ago, duration) / max(duration, ir::min_divisor)});
        newer = sample;
        newer_ago = ago;
    }
    return path;
}

} // namespace mote
