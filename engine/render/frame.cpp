#include "render/frame.hpp"

#include "draw/slots.hpp"
#include "modules/renderers/draw_state.hpp"

namespace mote {
namespace {

gl::Sampler device_sampler(const TextureSampler& sampler) {
    using Wrap = TextureSampler::Wrap;
    const auto wrap = [](Wrap mode) {
        return mode == Wrap::clamp    ? gl::Wrap::clamp
               : mode == Wrap::mirror ? gl::Wrap::mirror
                                      : gl::Wrap::repeat;
    };
    return {sampler.filter == TextureSampler::Filter::nearest  ? gl::Filter::nearest
            : sampler.filter == TextureSampler::Filter::linear ? gl::Filter::linear
                                                               : gl::Filter::linear_mipmapped,
            wrap(sampler.wrap_u), wrap(sampler.wrap_v)};
}

DrawTarget draw_target(const FrameTarget& target) {
    const gl::Format format = target.color_format;
    return {target.framebuffer.viewport.width,
            target.framebuffer.viewport.height,
            target.framebuffer.is_multisampled,
            target.holds_srgb,
            format == gl::Format::rgb16f || format == gl::Format::rgba16f || format == gl::Format::rgba32f,
            target.depth};
}

} // namespace

void FrameResources::release_unused() {
    assets.release_unused();
    std::erase_if(programs, [](const auto& entry) { return entry.first.expired(); });
}

Frame::Frame(FrameResources& resources, const View& camera, const FrameTarget& drawn_into,
             const ViewOptions& view_options)
    : DrawDevice(camera, draw_target(drawn_into), view_options), device(resources.device),
      assets(resources.assets), copies(resources.copies), framebuffer(drawn_into), resources_(resources) {
    device.begin_pass(framebuffer.framebuffer);
    bind_camera();
}

void Frame::bind_lights(const DrawList& list, std::span<const ParticleLight> others) {
    auto [next, end] = resources_.lights.bind(*this, list, others);
    for (const DrawItem& item : list.gpu_lights()) {
        const size_t count = std::min<size_t>(item.draw->state->max_lights, end - next);
        if (count > 0)
            device.patch_uniforms(slots::particle_lights, next * sizeof(ParticleLight),
                                  *item.vertices.gpu->lights(), count * sizeof(ParticleLight));
        next += count;
    }
}

void Frame::capture_depth(Level& level) {
    const gpu::SceneDepth depth{&resources_.collision_copies.copy_depth(framebuffer), view,
                                framebuffer.framebuffer.viewport, target.depth};
    if (resources_.collision_depth)
        *resources_.collision_depth = depth;
    else
        resources_.collision_depth = std::make_shared<gpu::SceneDepth>(depth);
    level.depth = resources_.collision_depth;
    level.depth_shift = {};
}

void Frame::set_texture(uint32_t slot, const TextureLayers& texture, const TextureSampler& sampler) {
    device.set_texture(slot, assets.texture(texture), device_sampler(sampler));
}

void Frame::set_scene_depth(bool makes_copy) {
    depth_copy_ = makes_copy ? &copies.copy_depth(framebuffer) : depth_copy_;
    device.set_texture(slots::scene_depth, *depth_copy_);
}

void Frame::set_scene_color(bool makes_copy) {
    color_copy_ = makes_copy ? &copies.copy_color(framebuffer) : color_copy_;
    device.set_texture(slots::scene_color, *color_copy_, {gl::Filter::linear});
}

void Frame::draw(const Draw& draw, const ShaderVariant& variant, const RenderState& state,
                 const MeshPart* part) {
    const gpu::VertexSource& vertices = resources_.geometry.source();
    std::shared_ptr<const gl::Program>& program =
        resources_.programs[draw.state][{vertices.backend(), variant}];
    if (!program) {
        const ProgramSource source = particle_shaders(*draw.state, vertices.glsl(), variant);
        if (only_compiles && !device.is_program_ready(source))
            is_compiling = true;
        else
            program = device.program(source);
    }
    if (!only_compiles)
        resources_.geometry.draw(pipeline(*program, state), *draw.state,
                                 draw.state->mesh ? &assets.mesh(draw.state->mesh, *part) : nullptr);
}

std::shared_ptr<const gl::Program> fullscreen_program(gl::Device& device, const char* fragment_file) {
    return device.program({shader_source("fullscreen.vert"), shader_source(fragment_file)});
}

} // namespace mote
