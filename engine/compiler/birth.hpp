#pragma once

#include "compiler/context.hpp"

namespace mote {

// A particle at the very moment of its birth, as a function of Bank::birth.
struct Newborn {
    Identity identity;
    Body body;
    Word step; // It is born `lag_steps` before the end of this step.
    Float lag_steps;
    Float age_steps; // At the end of the current step.
};

Newborn trace_birth(const EmitterContext& context, Word id);

} // namespace mote
