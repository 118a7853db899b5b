#pragma once

#include "compiler/tracing/lifecycle.hpp"

namespace mote {

// How a particle appears in a frame, in the world.
struct RenderData {
    Flag visible;
    Vec3 position, velocity;
    std::array<Float, 2> size;
    std::array<Float, 4> color;
    Float rotation; // Radians.
};

RenderData trace_render_data(const EmitterContext& context, const FrameSample& frame_sample);

RenderData to_render_space(const EmitterContext& context, RenderData look); // At an instance's scale.

std::vector<ir::Ref> state_outputs(const RenderData& look,
                                   const FrameSample& frame_sample); // A ParticleState, up to its reach.

} // namespace mote
