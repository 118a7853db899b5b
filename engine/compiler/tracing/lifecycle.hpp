#pragma once

#include "compiler/tracing/collision.hpp"
#include "compiler/tracing/spawn.hpp"

namespace mote {

// A particle's state at a time that may lie inside the last step.
struct FrameSample {
    ParticleConstants constants;
    Flag visible;
    Float age, lag;
    Kinematics body;
    Float spin_angle; // Accumulated spin, in degrees.
};

// A substep. `from` and `to` are measured in steps before the end of the whole step.
struct Substep {
    Float from, to;
    Flag is_first, is_last;
};

// The result of one kernel run for a particle. `spawn` covers the time from spawn to the end of the step, and
// `step` covers one step or substep.
struct StepResult {
    ParticleConstants constants;
    Kinematics body; // At the end of the time span.
    Float age;
    // Whether it keeps its slot. A dead particle does until the last substep, and while a renderer lingers.
    Flag alive;

    TimeSpan time_span;
    Kinematics start;
    Flag touched;    // The particle touched a collider, so its path is not a parabola.
    Float age_steps; // The age at the end of the whole step, in steps.
    Float death_age; // In steps: the lifetime, or the age at which a collider killed it.
    Flag dies;       // The particle dies within this time span.
    std::vector<Impact> impacts;
    Substep substep;
    Flag is_living;             // At the end of the time span.
    Flag is_at_killing_contact; // A collider killed it, and `body` is where.

    // Returns the interpolated state `seconds` before the end of the time span.
    Kinematics body_before(Float seconds) const;
};

// A particle traced through its spawn, one step and one frame. Tracing registers its attributes in the
// layout.
struct Lifecycle {
    SpawnState spawn;
    StepResult after_spawn, after_step;
    FrameSample frame_sample; // The state at the frame time.
    Interactions interactions;
    Word packed_cell; // See Anchor::cell_attribute.

    Flag lingers; // At the frame time, it has spawned and has not been dead for `linger_seconds`.

    Float whole_steps;                                  // Steps since the end of the spawn step.
    std::array<ir::Ref, 3> lifespan_at_spawn, lifespan; // Outputs of EmitterProgram's kernels of these names.
    struct SpinState {
        Float spin_angle, spin;
    };
    std::optional<SpinState> spin_state; // Set if the spin angle is stored as an attribute.
};

Lifecycle trace_lifecycle(const EmitterContext& context, AttributeLayout& layout);

} // namespace mote
