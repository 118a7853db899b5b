#include "compiler/tracing/trail_history.hpp"

#include <fmt/core.h>

#include <cmath>

namespace mote {
namespace {

Vec3 drawn_at(const EmitterContext& context, const ParticleConstants& constants, const Kinematics& body,
              Float age, Float lag) {
    return trace_render_data(context, {constants, Flag(true), age, lag, body, 0}).position;
}

Vec3 drawn_at(const EmitterContext& context, const StepResult& end) {
    return drawn_at(context, end.constants, end.body, end.age, 0);
}

} // namespace

// The samples are a shift register, newest first, that moves on every `stride` steps. At birth all of it is
// filled with the particle's own first positions, so nothing of a slot's earlier owner can show.
std::vector<Waypoint> trace_trail_history(const EmitterContext& context, const Lifecycle& life,
                                          const RenderData& look, AttributeLayout& layout,
                                          const std::string& name, double seconds, int segments) {
    const double steps = seconds * context.program.steps_per_second;
    const double stride = std::max(std::ceil(steps / segments - 1e-9), 1.0);
    // A frame is up to a step before the newest sample, and the oldest must still be `seconds` before it.
    const int samples = static_cast<int>(std::ceil((steps + 1) / stride - 1e-9)) + 1;

    Float waited = 0; // Steps since the newest sample.
    Flag shifts(true);
    if (stride > 1) {
        waited = layout.track(name + ".waited");
        shifts = waited + 1 >= stride;
        layout.update(waited, 0, select(shifts, 0, waited + 1));
    }

    const SpawnState& spawn = life.spawn;
    const Vec3 born = drawn_at(context, spawn.constants, spawn.body, 0, life.after_spawn.age);
    const Float age = life.frame_sample.age, reach = min(age, seconds);
    std::vector<Waypoint> path{{look.position, 0}};
    Vec3 newer = drawn_at(context, life.after_step);
    Float newer_ago = 0;
    for (int i = 0; i < samples; ++i) {
        const Vec3 sample = layout.track_vector(fmt::format("{}.{}", name, i), Attribute::Start::on_trail);
        layout.update(sample, i == 0 ? drawn_at(context, life.after_spawn) : born,
                      select(shifts, newer, sample));

        // A sample from after the frame falls on the head, and those beyond the reach fall on the tail.
        const Float ago =
            ir::clamp((waited + i * stride) * context.seconds_per_step() - life.frame_sample.lag, 0, age);
        const Float share =
            ir::saturate((min(ago, reach) - newer_ago) / max(ago - newer_ago, ir::min_divisor));
        path.push_back(
            {mix(path.back().position, sample, share), min(ago, reach) / max(reach, ir::min_divisor)});
        newer = sample;
        newer_ago = ago;
    }
    return path;
}

} // namespace mote
