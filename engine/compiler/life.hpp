#pragma once

#include "compiler/birth.hpp"
#include "compiler/collision.hpp"

namespace mote {

// A particle at some moment, which may lie inside the last step.
struct FrameSample {
    Identity identity;
    Flag visible;
    Float age, lag;
    Body body;
    Float turned; // Degrees of spin so far.
};

// The way of a particle through one run of a kernel: from its birth to the end of the step in `spawn`, and
// through a step or one of its substeps in `step`.
struct StepEnd {
    Identity identity;
    Body body; // At the end.
    Float age;
    Flag alive; // Until the last substep, the dead count as alive.

    Stretch stretch;
    Body start;
    Flag touched;    // It met a collider, so its way is not a parabola.
    Float age_steps; // At the end of the whole step.
    Float death_age; // In steps: that of its lifetime, or the one at which it was killed.
    Flag dies;       // Within this stretch.
    std::vector<Impact> impacts;

    // `seconds` before the end of the stretch.
    Body body_before(Float seconds) const;
};

// A particle's way through birth, steps and frames. Tracing it fills the layout.
struct Life {
    Newborn newborn;
    StepEnd after_birth, after_step;
    FrameSample glimpse; // At the time of a frame.
    Interactions interactions;

    Float whole_steps;                                  // Since the end of the step in which it was born.
    std::array<ir::Ref, 3> lifespan_at_birth, lifespan; // As in EmitterProgram.
    struct Turning {
        Float turned, spin;
    };
    std::optional<Turning> turning; // Where the degrees turned are an attribute.
};

Life trace_life(const EmitterContext& context, Layout& layout);

} // namespace mote
