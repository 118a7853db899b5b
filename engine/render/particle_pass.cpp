#include "render/particle_pass.hpp"

#include "format/limits.hpp"
#include "gpu/slots.hpp"

#include <cassert>

namespace mote {
namespace {

// The block DrawState in shaders/render/draw_state.glsl.
struct DrawUniforms {
    std::array<uint32_t, 4> corner_offsets{};
    float solid_from, soft_distance, feather, alpha_power, pixel_margin;
    uint32_t particles_per_instance, multisampled, has_transparent_border, writes_black = 0;
};

DrawUniforms draw_uniforms(const DrawState& state, uint32_t particles_per_instance, const Frame& frame) {
    const bool is_multisampled = frame.target.framebuffer.is_multisampled;
    DrawUniforms uniforms{
        // Filtering may leave an opaque texel's alpha just below 1.
        .solid_from = static_cast<float>(state.solid_from.value_or(1) * 0.999),
        .soft_distance = static_cast<float>(state.soft_distance),
        .feather = static_cast<float>(state.feather),
        .alpha_power = static_cast<float>(state.alpha_power),
        // A smoothed edge extends half a pixel, and a sample is up to half a pixel from its pixel's centre.
        .pixel_margin = is_multisampled ? 1 : 0.5F,
        .particles_per_instance = particles_per_instance,
        .multisampled = is_multisampled ? 1U : 0U,
        .has_transparent_border =
            state.texture && !state.pixel_stage && frame.assets.cells(*state.texture).has_transparent_border
                ? 1U
                : 0U};
    assert(state.corner_offsets.size() <= uniforms.corner_offsets.size());
    std::ranges::copy(state.corner_offsets, uniforms.corner_offsets.begin());
    return uniforms;
}

// The shaders' output is premultiplied by alpha.
gl::BlendState blend_state(Blend blend) {
    using enum gl::BlendFactor;
    if (blend == Blend::additive)
        return {one, one, zero, one};
    if (blend == Blend::subtract)
        return {.source_color = one,
                .destination_color = one,
                .source_alpha = zero,
                .destination_alpha = one,
                .color_op = gl::BlendOp::subtract_source};
    if (blend == Blend::multiply)
        return {destination_color, one_minus_source_alpha, zero, one};
    if (blend == Blend::screen)
        return {one, one_minus_source_color, zero, one};
    return {one, one_minus_source_alpha, one, one_minus_source_alpha};
}

gl::Pipeline particle_pipeline(const gl::Program& program, const DrawState& state, Pass pass,
                               const Frame& frame) {
    gl::Pipeline pipeline = frame.pipeline(program);
    if (!state.tests_depth)
        pipeline.depth_test = gl::DepthTest::off;
    pipeline.writes_depth = pipeline.alpha_to_coverage = pass == Pass::solid && !frame.options.shows_overdraw;
    if (frame.options.shows_overdraw)
        pipeline.blend = blend_state(Blend::additive);
    else if (pass == Pass::blended && frame.options.blends)
        pipeline.blend = blend_state(state.pixel_stage && state.reads_color ? Blend::alpha : state.blend);
    return pipeline;
}

bool can_be_negative(gl::Format format) {
    return format == gl::Format::rgb16f || format == gl::Format::rgba16f || format == gl::Format::rgba32f;
}

} // namespace

const gl::Program& ParticlePass::program_for(const Draw& draw, const gpu::VertexSource& source,
                                             const ShaderVariant& variant) {
    std::shared_ptr<const gl::Program>& program = programs_[draw.state][{source.backend(), variant}];
    if (!program)
        program = device_.program(particle_shaders(*draw.state, source.glsl(), variant));
    return *program;
}

void ParticlePass::bind_lighting(std::span<const DrawItem> items, const Environment& environment) {
    environment.bind(items[0].player->transform());
    for (const DrawItem& item : items)
        environment.append_lights(item.player->transform(), instance_lights_);
    const auto second =
        instance_lights_.begin() + static_cast<ptrdiff_t>(instance_lights_.size() / items.size());
    if (std::equal(second, instance_lights_.end(), instance_lights_.begin()))
        instance_lights_.clear();
}

void ParticlePass::bind_textures(const DrawState& state, const Frame& frame) {
    static_assert(limits::material_textures < slots::scene_depth);
    assert(state.sampled_textures.size() <= limits::material_textures);
    uint32_t slot = 0;
    if (state.texture)
        device_.set_texture(slot, frame.assets.cells(*state.texture).layers,
                            device_sampler(state.texture->sampler));
    for (const auto& [number, texture] : state.sampled_textures)
        device_.set_texture(++slot, frame.assets.texture(texture.image), device_sampler(texture.sampler));
    if (state.reads_depth) {
        if (depth_copy_ == nullptr) // Blending does not change the depth, so one copy serves the whole pass.
            depth_copy_ = &frame.copies.copy_depth(frame.target);
        device_.set_texture(slots::scene_depth, *depth_copy_);
    }
    if (state.reads_color) {
        // Adjacent instances of one renderer share a copy, as the particles of one instance do.
        if (previous_state_ != &state)
            color_copy_ = &frame.copies.copy_color(frame.target);
        device_.set_texture(slots::scene_color, *color_copy_, {gl::Filter::linear});
    }
    previous_state_ = &state;
}

void ParticlePass::draw_call(const DrawList& list, std::span<const DrawItem> items, Pass pass,
                             const Frame& frame) {
    const DrawState& state = *items[0].draw->state;
    const ViewOptions& options = frame.options;
    const ParticleGeometry::Call call =
        geometry_.prepare(list, items, std::as_bytes(std::span(instance_lights_)));
    const gl::Program& program =
        program_for(*items[0].draw, call.source,
                    {.pass = pass,
                     .encodes_srgb = frame.target.holds_srgb && !options.shows_overdraw,
                     .shows_grey = !options.has_colors,
                     .shows_overdraw = options.shows_overdraw,
                     .has_instance_lights = !instance_lights_.empty()});
    bind_textures(state, frame);
    gather_draw_constants(state, items[0].player->uniforms(), constants_);
    device_.set_uniform_bytes(slots::draw_constants, std::as_bytes(std::span(constants_)));
    DrawUniforms uniforms = draw_uniforms(state, call.particles_per_instance, frame);
    gl::Pipeline pipeline = particle_pipeline(program, state, pass, frame);
    const auto draw_parts = [&] {
        device_.set_uniforms(slots::draw_state, uniforms);
        if (!state.material)
            return geometry_.draw(pipeline, call, nullptr);
        for (const MeshPart& part : state.material->parts) {
            frame.bind_material(*state.material, part);
            geometry_.draw(pipeline, call, state.mesh ? &frame.assets.mesh(state.mesh, part) : nullptr);
        }
    };
    draw_parts();
    // A float target does not clamp a subtraction at 0, so the same pixels are then raised to black.
    if (pipeline.blend && pipeline.blend->color_op == gl::BlendOp::subtract_source &&
        can_be_negative(frame.target.color_format)) {
        pipeline.blend->color_op = gl::BlendOp::max;
        uniforms.writes_black = 1;
        draw_parts();
    }
}

void ParticlePass::draw(const DrawList& list, std::initializer_list<Pass> passes, const Frame& frame,
                        const std::function<const Environment&(const DrawItem&)>& environment_of) {
    try {
        for (const Pass pass : passes) {
            depth_copy_ = nullptr;
            previous_state_ = nullptr;
            for (std::span<const DrawItem> rest = pass == Pass::solid ? list.solid() : list.blended();
                 !rest.empty();) {
                const std::span<const DrawItem> items = DrawList::first_call(rest);
                instance_lights_.clear();
                if (environment_of && items[0].draw->state->is_lit)
                    bind_lighting(items, environment_of(items[0]));
                draw_call(list, items, pass, frame);
                rest = rest.subspan(items.size());
            }
        }
        geometry_.flush(list);
    } catch (...) {
        geometry_.cancel();
        throw;
    }
    // This comes last, so that an effect that was just reloaded has found the programs of its previous
    // version.
    if (std::ranges::count(passes, Pass::blended) > 0)
        std::erase_if(programs_, [](const auto& entry) { return entry.first.expired(); });
}

} // namespace mote
