#pragma once

#include "modules/renderers/draw_state.hpp"

// The generated parts of a draw's shaders that run its materials: see shaders/render/stage.glsl.
namespace mote {

// Returns the vertex shader's part. It defines `pass_particle_values`, and runs any vertex stage.
std::string vertex_stage_glsl(const DrawState& state);
// Returns the fragment shader's part, which is empty without a pixel stage.
std::string pixel_stage_glsl(const DrawState& state);

} // namespace mote
