#pragma once

#include "draw/light_binder.hpp"
#include "gpu/scene_depth.hpp"
#include "render/framebuffer_copies.hpp"
#include "render/gpu_assets.hpp"
#include "render/particle_geometry.hpp"

namespace mote {

// What the frames of one renderer share.
struct FrameResources {
    explicit FrameResources(gl::Device& owner) : device(owner) {}

    // Deletes what belongs to effects that have been destroyed. Call it after a frame, so that an effect that
    // was just reloaded has found the programs of its previous version.
    void release_unused();

    using Variants = std::map<std::pair<Backend, ShaderVariant>, std::shared_ptr<const gl::Program>>;

    gl::Device& device;
    GpuAssets assets{device};
    FramebufferCopies copies{device}, collision_copies{device};
    std::shared_ptr<gpu::SceneDepth> collision_depth;
    ParticleGeometry geometry{device};
    LightBinder lights;
    std::map<std::weak_ptr<const DrawState>, Variants, std::owner_less<>> programs;
};

// One frame in OpenGL. Its particles from the CPU take one upload, unless an emitter on the GPU comes
// between.
class Frame final : public DrawDevice {
public:
    // Directs drawing to the framebuffer, and binds the camera.
    Frame(FrameResources& resources, const View& camera, const FrameTarget& drawn_into,
          const ViewOptions& view_options);

    gl::Device& device;
    GpuAssets& assets;
    FramebufferCopies& copies;
    const FrameTarget framebuffer;

    // Set these two to compile shaders ahead of their use: nothing is drawn, and the second becomes true if a
    // driver is still at work.
    bool only_compiles = false, is_compiling = false;

    // See LightBinder. The lights of a GPU simulation are copied on the GPU, so the frame does not wait for
    // them.
    void bind_lights(const DrawList& list, std::span<const ParticleLight> others = {});
    // Gives the level's `depth` colliders what has been drawn so far.
    void capture_depth(Level& level);
    gl::Pipeline pipeline(const gl::Program& program) const { return pipeline(program, default_state()); }

    void set_uniform_bytes(uint32_t slot, std::span<const std::byte> bytes) override {
        device.set_uniform_bytes(slot, bytes);
    }
    void set_texture(uint32_t slot, const TextureLayers& texture, const TextureSampler& sampler) override;
    void set_scene_depth(bool makes_copy) override;
    void set_scene_color(bool makes_copy) override;
    uint32_t set_particles(const DrawList& list, std::span<const DrawItem> items,
                           std::span<const std::byte> item_data) override {
        return resources_.geometry.select(list, items, item_data);
    }
    void draw(const Draw& draw, const ShaderVariant& variant, const RenderState& state,
              const MeshPart* part) override;
    void flush(const DrawList& list) override { resources_.geometry.flush(list); }
    void cancel() override { resources_.geometry.cancel(); }

private:
    static gl::Pipeline pipeline(const gl::Program& program, const RenderState& state) {
        return {program,
                state.blend,
                state.depth_test,
                state.writes_depth,
                state.alpha_to_coverage,
                state.is_front_clockwise};
    }

    FrameResources& resources_;
    const gl::Texture *depth_copy_ = nullptr, *color_copy_ = nullptr;
};

// Compiles a fragment shader for Device::draw_fullscreen.
std::shared_ptr<const gl::Program> fullscreen_program(gl::Device& device, const char* fragment_file);

} // namespace mote
