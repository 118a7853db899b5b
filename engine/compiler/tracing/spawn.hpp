#pragma once

#include "compiler/tracing/context.hpp"

namespace mote {

// A particle at the very moment of its birth, as a function of Bank::birth.
struct SpawnState {
    ParticleConstants constants;
    Kinematics body;
    Word step; // It is born `lag_steps` before the end of this step.
    Float lag_steps;
    Float age_steps; // At the end of the current step.
};

SpawnState trace_spawn(const EmitterContext& context, Word id);

} // namespace mote
