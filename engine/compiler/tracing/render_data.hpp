#pragma once

#include "compiler/tracing/lifecycle.hpp"

namespace mote {

// A particle's render attributes at one time.
struct RenderData {
    Flag visible;
    Vec3 position, velocity;
    std::array<Float, 2> size;
    std::array<Float, 4> color;
    Float rotation; // Radians.
};

// Evaluates the emitter's `offset`, `size`, `color` and `rotation` for a sampled particle, in its world
// space.
RenderData trace_render_data(const EmitterContext& context, const FrameSample& frame_sample);

// Evaluates the emitter's `pose` for a sampled particle.
Rotation trace_pose(const EmitterContext& context, const FrameSample& frame_sample);

// Returns the world velocity of the rendered position. The part from `offset` is a symbolic derivative, so a
// jump in `offset` contributes nothing.
Vec3 visible_velocity(const EmitterContext& context, const ParticleConstants& constants,
                      const Kinematics& body, Float age, Float lag);

// Converts from a particle's world space to shared space, which applies the particle's scale.
RenderData to_shared_space(const EmitterContext& context, const ParticleSpace& space, RenderData render_data);
// Converts from shared space to true world coordinates.
RenderData to_render_space(const EmitterContext& context, RenderData render_data);

// Returns the words of a ParticleState, except for its bounding radius.
std::vector<ir::Ref> state_outputs(const RenderData& render_data, const FrameSample& frame_sample);

} // namespace mote
