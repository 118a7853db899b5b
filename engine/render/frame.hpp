#pragma once

#include "modules/material.hpp"
#include "render/framebuffer_copies.hpp"
#include "render/gpu_assets.hpp"
#include "render/view_options.hpp"
#include "runtime/view.hpp"

namespace mote {

// What the passes of one frame share.
struct Frame {
    gl::Device& device;
    GpuAssets& assets;
    FramebufferCopies& copies;
    const View& view;
    FrameTarget target;
    const ViewOptions& options;

    // Directs drawing to the target, and sets the uniforms of shaders/render/camera.glsl.
    void begin() const;
    // Sets the uniforms and the texture of shaders/render/material.glsl, for one of the material's parts.
    void bind_material(const LoadedMaterial& material, const MeshPart& part) const;
    // Returns a pipeline that tests depth and finds front faces as the target and the view require.
    gl::Pipeline pipeline(const gl::Program& program) const;
};

gl::Sampler device_sampler(const TextureSampler& sampler);

// Returns the margin by which to widen the frustum of a viewport: see Frustum.
double culling_margin(const gl::Viewport& viewport);

// Compiles a fragment shader for Device::draw_fullscreen.
std::shared_ptr<const gl::Program> fullscreen_program(gl::Device& device, const char* fragment_file);

} // namespace mote
