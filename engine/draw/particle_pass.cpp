#include "draw/particle_pass.hpp"

#include "draw/slots.hpp"
#include "format/limits.hpp"

#include <cassert>
#include <utility>

namespace mote {
namespace {

// The block DrawState in shaders/render/draw_state.glsl.
struct DrawUniforms {
    std::array<uint32_t, 4> corner_offsets{};
    float solid_from, soft_distance, feather, alpha_power, pixel_margin;
    uint32_t particles_per_instance, multisampled, has_transparent_border, writes_black = 0;
};

TextureLayers cells_of(const DrawTexture& texture) {
    return {texture.image, TextureLayers::Kind::array, texture.cells[0], texture.cells[1]};
}

DrawUniforms draw_uniforms(const DrawState& state, uint32_t particles_per_instance, bool is_multisampled,
                           bool has_transparent_border) {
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
        .has_transparent_border = has_transparent_border ? 1U : 0U};
    assert(state.corner_offsets.size() <= uniforms.corner_offsets.size());
    std::ranges::copy(state.corner_offsets, uniforms.corner_offsets.begin());
    return uniforms;
}

// The shaders' output is premultiplied by alpha.
BlendState blend_state(Blend blend) {
    using enum BlendFactor;
    if (blend == Blend::additive)
        return {one, one, zero, one};
    if (blend == Blend::subtract)
        return {.source_color = one,
                .destination_color = one,
                .source_alpha = zero,
                .destination_alpha = one,
                .color_op = BlendOp::subtract_source};
    if (blend == Blend::multiply)
        return {destination_color, one_minus_source_alpha, zero, one};
    if (blend == Blend::screen)
        return {one, one_minus_source_color, zero, one};
    return {one, one_minus_source_alpha, one, one_minus_source_alpha};
}

RenderState render_state(const DrawState& state, Pass pass, const DrawDevice& device) {
    RenderState result = device.default_state();
    if (!state.tests_depth)
        result.depth_test = DepthTest::off;
    result.writes_depth = result.alpha_to_coverage = pass == Pass::solid && !device.options.shows_overdraw;
    if (device.options.shows_overdraw)
        result.blend = blend_state(Blend::additive);
    else if (pass == Pass::blended && device.options.blends)
        result.blend = blend_state(state.pixel_stage && state.reads_color ? Blend::alpha : state.blend);
    return result;
}

} // namespace

bool ParticlePass::has_transparent_border(const std::shared_ptr<const DrawState>& state) {
    if (const auto known = transparent_borders_.find(state); known != transparent_borders_.end())
        return known->second;
    std::erase_if(transparent_borders_, [](const auto& entry) { return entry.first.expired(); });
    return transparent_borders_[state] =
               state->texture && !state->pixel_stage && cells_of(*state->texture).has_transparent_border();
}

void ParticlePass::bind_lighting(std::span<const DrawItem> items, const Environment& environment,
                                 DrawDevice& device) {
    const LoadedMaterial* const material = items[0].draw->state->material.get();
    environment.bind(device, items[0].player->transform(),
                     material != nullptr && (environment.has_haze() || material->settings.reflection > 0 ||
                                             material->settings.refraction));
    for (const DrawItem& item : items)
        environment.append_lights(item.player->transform(), instance_lights_);
    const auto second =
        instance_lights_.begin() + static_cast<ptrdiff_t>(instance_lights_.size() / items.size());
    if (std::equal(second, instance_lights_.end(), instance_lights_.begin()))
        instance_lights_.clear();
}

void ParticlePass::bind_textures(const DrawState& state, DrawDevice& device) {
    static_assert(limits::material_textures < slots::scene_depth);
    assert(state.sampled_textures.size() <= limits::material_textures);
    uint32_t slot = 0;
    if (state.texture)
        device.set_texture(slot, cells_of(*state.texture), state.texture->sampler);
    for (const auto& [number, texture] : state.sampled_textures)
        device.set_texture(++slot, {texture.image}, texture.sampler);
    // Blending does not change the depth, so one copy serves the whole pass.
    if (state.reads_depth)
        device.set_scene_depth(!std::exchange(has_copied_depth_, true));
    // Adjacent instances of one renderer share a copy, as the particles of one instance do.
    if (state.reads_color)
        device.set_scene_color(previous_state_ != &state);
    previous_state_ = &state;
}

void ParticlePass::draw_call(const DrawList& list, std::span<const DrawItem> items, Pass pass,
                             DrawDevice& device) {
    const Draw& draw = *items[0].draw;
    const DrawState& state = *draw.state;
    const ViewOptions& options = device.options;
    const uint32_t particles_per_instance =
        device.set_particles(list, items, std::as_bytes(std::span(instance_lights_)));
    const ShaderVariant variant{.pass = pass,
                                .encodes_srgb = device.target.holds_srgb && !options.shows_overdraw,
                                .shows_grey = !options.has_colors,
                                .shows_overdraw = options.shows_overdraw,
                                .has_instance_lights = !instance_lights_.empty()};
    bind_textures(state, device);
    gather_draw_constants(state, items[0].player->uniforms(), constants_);
    device.set_uniform_bytes(slots::draw_constants, std::as_bytes(std::span(constants_)));
    DrawUniforms uniforms = draw_uniforms(state, particles_per_instance, device.target.is_multisampled,
                                          has_transparent_border(draw.state));
    RenderState fixed = render_state(state, pass, device);
    const auto draw_parts = [&] {
        device.set_uniforms(slots::draw_state, uniforms);
        if (!state.material)
            return device.draw(draw, variant, fixed, nullptr);
        for (const MeshPart& part : state.material->parts) {
            device.bind_material(*state.material, part);
            device.draw(draw, variant, fixed, &part);
        }
    };
    draw_parts();
    // A float target does not clamp a subtraction at 0, so the same pixels are then raised to black.
    if (fixed.blend && fixed.blend->color_op == BlendOp::subtract_source && device.target.can_be_negative) {
        fixed.blend->color_op = BlendOp::max;
        uniforms.writes_black = 1;
        draw_parts();
    }
}

void ParticlePass::draw(const DrawList& list, std::initializer_list<Pass> passes, DrawDevice& device,
                        const std::function<const Environment&(const DrawItem&)>& environment_of) {
    try {
        for (const Pass pass : passes) {
            has_copied_depth_ = false;
            previous_state_ = nullptr;
            for (std::span<const DrawItem> rest = pass == Pass::solid ? list.solid() : list.blended();
                 !rest.empty();) {
                const std::span<const DrawItem> items = DrawList::first_call(rest);
                instance_lights_.clear();
                if (environment_of && items[0].is_lit())
                    bind_lighting(items, environment_of(items[0]), device);
                draw_call(list, items, pass, device);
                rest = rest.subspan(items.size());
            }
        }
        device.flush(list);
    } catch (...) {
        device.cancel();
        throw;
    }
}

} // namespace mote
