#pragma once

#include "compiler/program.hpp"
#include "gl/program.hpp"

namespace mote {

enum class Pass { solid, blended };

// What selects a draw's shaders, besides its DrawState and its vertex source.
struct ShaderVariant {
    Pass pass = Pass::blended;
    bool encodes_srgb = false, shows_grey = false, shows_overdraw = false;
    bool has_instance_lights = false; // See ParticleGeometry::prepare.

    auto operator<=>(const ShaderVariant&) const = default; // NOLINT(modernize-use-nullptr)
};

// Returns the shaders of a draw. `vertex_source` is the result of gpu::VertexSource::glsl.
gl::ProgramSource particle_shaders(const DrawState& state, const std::string& vertex_source,
                                   const ShaderVariant& variant);

// Fills `values` with the contents of those shaders' block DrawConstants.
void gather_draw_constants(const DrawState& state, std::span<const double> uniforms,
                           std::vector<float>& values);

} // namespace mote
