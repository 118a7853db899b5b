#pragma once

#include "compiler/program.hpp"
#include "draw/shader_source.hpp"

namespace mote {

enum class Pass { solid, blended };

// What selects a draw's shaders, besides its DrawState and its vertex source.
struct ShaderVariant {
    Pass pass = Pass::blended;
    bool encodes_srgb = false, shows_grey = false, shows_overdraw = false;
    bool has_instance_lights = false; // See DrawDevice::set_particles.

    auto operator<=>(const ShaderVariant&) const = default; // NOLINT(modernize-use-nullptr)
};

// Returns the shaders of a draw. `vertex_source` is the result of gpu::VertexSource::glsl.
ProgramSource particle_shaders(const DrawState& state, const std::string& vertex_source,
                               const ShaderVariant& variant);

// Returns the vertex source that reads streams from a buffer.
std::string stored_vertices_glsl(bool is_sorted, bool is_counted_on_gpu);

// The shaders that a host's own renderer needs for a draw. The name is unique to their source.
struct HostShaders {
    std::string name;
    ProgramSource source;
};
HostShaders host_shaders(const Draw& draw, const ShaderVariant& variant);
// Returns every variant that a world can ask such a host for.
std::vector<ShaderVariant> host_variants(const DrawState& state);
// The slots that those shaders may read, in ascending order.
struct ShaderSlots {
    std::vector<uint32_t> uniform_blocks, textures;
};
ShaderSlots host_slots(const DrawState& state);

// Fills `values` with the contents of those shaders' block DrawConstants.
void gather_draw_constants(const DrawState& state, std::span<const double> uniforms,
                           std::vector<float>& values);

} // namespace mote
