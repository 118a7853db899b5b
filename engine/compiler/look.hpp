#pragma once

#include "compiler/life.hpp"

namespace mote {

// How a particle appears in a frame, in the world.
struct Look {
    Flag visible;
    Vec3 position, velocity;
    std::array<Float, 2> size;
    std::array<Float, 4> color;
    Float rotation; // Radians.
};

Look trace_look(const EmitterContext& context, const FrameSample& glimpse);

Look as_shown(const EmitterContext& context, Look look); // At an instance's scale.

std::vector<ir::Ref> state_outputs(const Look& look,
                                   const FrameSample& glimpse); // A ParticleState, up to its reach.

} // namespace mote
