#pragma once

#include "compiler/tracing/collision.hpp"
#include "compiler/tracing/spawn.hpp"

namespace mote {

// A particle at some moment, which may lie inside the last step.
struct FrameSample {
    ParticleConstants constants;
    Flag visible;
    Float age, lag;
    Kinematics body;
    Float spin_angle; // Degrees of spin so far.
};

// The way of a particle through one run of a kernel: from its birth to the end of the step in `spawn`, and
// through a step or one of its substeps in `step`.
struct StepResult {
    ParticleConstants constants;
    Kinematics body; // At the end.
    Float age;
    Flag alive; // Until the last substep, the dead count as alive.

    TimeSpan time_span;
    Kinematics start;
    Flag touched;    // It met a collider, so its way is not a parabola.
    Float age_steps; // At the end of the whole step.
    Float death_age; // In steps: that of its lifetime, or the one at which it was killed.
    Flag dies;       // Within this stretch.
    std::vector<Impact> impacts;

    // `seconds` before the end of the stretch.
    Kinematics body_before(Float seconds) const;
};

// A particle's way through birth, steps and frames. Tracing it fills the layout.
struct Lifecycle {
    SpawnState spawn;
    StepResult after_spawn, after_step;
    FrameSample frame_sample; // At the time of a frame.
    Interactions interactions;

    Float whole_steps;                                  // Since the end of the step in which it was born.
    std::array<ir::Ref, 3> lifespan_at_spawn, lifespan; // As in EmitterProgram.
    struct SpinState {
        Float spin_angle, spin;
    };
    std::optional<SpinState> spin_state; // Where the degrees turned are an attribute.
};

Lifecycle trace_lifecycle(const EmitterContext& context, AttributeLayout& layout);

} // namespace mote
