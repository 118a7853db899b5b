#pragma once

#include "compiler/birth.hpp"
#include "compiler/layout.hpp"

namespace mote {

// A particle at the time of a frame, which may lie inside the last step.
struct Glimpse {
    Identity identity;
    Flag visible;
    Float age, lag;
    Body body;
    Float turned; // Degrees of spin so far.
};

// A particle at the end of the step: of its first, in the spawn kernel, or of a later one, in the step
// kernel.
struct StepEnd {
    Identity identity;
    Body body;
    Float age;
    Flag alive;
};

// A particle's way through birth, steps and frames. Tracing it fills the layout.
struct Life {
    Newborn newborn;
    StepEnd after_birth, after_step;
    Glimpse glimpse;
};

Life trace_life(const EmitterContext& context, Layout& layout);

} // namespace mote
