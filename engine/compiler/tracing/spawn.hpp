#pragma once

#include "compiler/tracing/context.hpp"

namespace mote {

// A particle at the instant of its spawn, as a function of the spawn inputs.
struct SpawnState {
    ParticleConstants constants;
    Kinematics body;
    Vec3 world_position;
    Word step; // The particle spawns `lag_steps` before the end of this step.
    Float lag_steps;
    Float age_steps; // The age at the end of the current step, in steps.
};

// Traces the shape sample, initial velocity and lifetime of the particle with this id. `parent` may be null.
SpawnState trace_spawn(const EmitterContext& context, Word id,
                       const std::shared_ptr<const ParentFrame>& parent);

} // namespace mote
