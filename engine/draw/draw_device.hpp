#pragma once

#include "draw/particle_shaders.hpp"
#include "draw/render_state.hpp"
#include "draw/texture_layers.hpp"
#include "draw/view_options.hpp"
#include "modules/material.hpp"
#include "runtime/draw_list.hpp"

namespace mote {

// Receives the commands that draw one frame's particles. One implementation issues them to OpenGL, and
// another records them for a host's own renderer. The `set_` functions fill the slots of draw/slots.hpp.
class DrawDevice {
public:
    DrawDevice(const View& camera, const DrawTarget& drawn_into, const ViewOptions& view_options)
        : view(camera), target(drawn_into), options(view_options) {}
    virtual ~DrawDevice() = default;

    const View& view;
    DrawTarget target;
    const ViewOptions& options;

    virtual void set_uniform_bytes(uint32_t slot, std::span<const std::byte> bytes) = 0;
    template <class Block>
    void set_uniforms(uint32_t slot, const Block& block) {
        static_assert(std::is_trivially_copyable_v<Block> && !std::is_pointer_v<Block>);
        set_uniform_bytes(slot, std::as_bytes(std::span(&block, 1)));
    }
    virtual void set_texture(uint32_t slot, const TextureLayers& texture, const TextureSampler& sampler) = 0;
    // These bind a copy of the target's depth or colour. With `makes_copy`, the copy is made before the next
    // draw.
    virtual void set_scene_depth(bool makes_copy) = 0;
    virtual void set_scene_color(bool makes_copy) = 0;

    // Selects the particles of the draws that follow, and returns how many one instance holds. `item_data`,
    // if any, has an equal share for each item: see StagedStreams.
    virtual uint32_t set_particles(const DrawList& list, std::span<const DrawItem> items,
                                   std::span<const std::byte> item_data) = 0;
    // Draws `part` of the draw's mesh for each particle, or a triangle strip if it has no mesh.
    virtual void draw(const Draw& draw, const ShaderVariant& variant, const RenderState& state,
                      const MeshPart* part) = 0;
    // Ends a run of draws: after success, and after an error.
    virtual void flush(const DrawList& list) = 0;
    virtual void cancel() = 0;

    // Sets the uniforms of shaders/render/camera.glsl.
    void bind_camera();
    // Sets the uniforms and the texture of shaders/render/material.glsl, for one of the material's parts.
    void bind_material(const LoadedMaterial& material, const MeshPart& part);
    // Returns the state that tests depth and finds front faces as the target and the view require.
    RenderState default_state() const;
};

// Returns the margin by which to widen the frustum of a viewport: see Frustum.
double culling_margin(int width, int height);

} // namespace mote
