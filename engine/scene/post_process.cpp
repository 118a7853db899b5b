#include "scene/post_process.hpp"

#include "draw/slots.hpp"

#include <algorithm>

namespace mote {
namespace {

// Bloom is the mean of this many of the smallest levels, so that it covers the same fraction of a picture of
// any size.
constexpr size_t averaged_levels = 6;
constexpr int min_level_size = 6; // Pixels.

struct ToneMapUniforms {
    float exposure, bloom;
    int32_t tone_map;
    uint32_t transparent, overdraw;
};

gl::TextureDescription half_of(const gl::TextureDescription& image) {
    return {gl::Format::rgba16f, (image.width + 1) / 2, (image.height + 1) / 2};
}

std::vector<gl::RenderTexture> make_bloom_levels(gl::Device& device, gl::TextureDescription level) {
    std::vector<gl::RenderTexture> levels;
    do {
        level = half_of(level);
        levels.emplace_back(device, level);
    } while (std::min(level.width, level.height) >= 2 * min_level_size);
    return levels;
}

} // namespace

const gl::Program& PostProcess::program(const char* file) {
    std::shared_ptr<const gl::Program>& program = programs_[file];
    if (!program)
        program = fullscreen_program(device_, file);
    return *program;
}

// Jimenez 2014, "Next generation post processing in Call of Duty: Advanced Warfare": halve the image
// repeatedly, then blur each level into the next larger one.
const gl::Texture& PostProcess::bloom(const gl::Texture& image, const Scene& scene) {
    if (bloom_levels_.empty() || bloom_levels_[0].texture.description() != half_of(image.description()))
        bloom_levels_ = make_bloom_levels(device_, image.description());

    const gl::Texture* larger = &image;
    for (const gl::RenderTexture& level : bloom_levels_) {
        device_.begin_pass(level.target.framebuffer());
        device_.set_uniforms(slots::pass, larger == &image ? glm::vec2(scene.exposure, scene.bloom_threshold)
                                                           : glm::vec2(1, 0));
        device_.set_texture(0, *larger, {gl::Filter::linear});
        device_.draw_fullscreen({program("scene/bloom_downsample.frag")});
        larger = &level.texture;
    }

    for (size_t gathered = 1; gathered < bloom_levels_.size(); ++gathered) {
        using enum BlendFactor;
        const size_t from = bloom_levels_.size() - gathered;
        const float weight = gathered < averaged_levels ? 1 - 1 / static_cast<float>(gathered + 1) : 1;
        device_.begin_pass(bloom_levels_[from - 1].target.framebuffer());
        device_.set_texture(0, bloom_levels_[from].texture, {gl::Filter::linear});
        device_.draw_fullscreen(
            {program("scene/bloom_upsample.frag"),
             BlendState{constant, one_minus_constant, constant, one_minus_constant, weight}});
    }
    return bloom_levels_.front().texture;
}

void PostProcess::apply(const gl::Texture& image, const Scene& scene, const ViewOptions& options,
                        const gl::Framebuffer& output) {
    device_.set_texture(1, scene.bloom > 0 ? bloom(image, scene) : image, {gl::Filter::linear});
    device_.set_texture(0, image);
    device_.set_uniforms(slots::pass, ToneMapUniforms{.exposure = static_cast<float>(scene.exposure),
                                                      .bloom = static_cast<float>(scene.bloom),
                                                      .tone_map = static_cast<int32_t>(scene.tone_map),
                                                      .transparent = options.is_transparent ? 1U : 0U,
                                                      .overdraw = options.shows_overdraw ? 1U : 0U});
    device_.begin_pass(output);
    device_.draw_fullscreen({program("scene/tone_map.frag")});
}

void PostProcess::convert(Frame& frame, bool to_srgb) {
    frame.target.holds_srgb = to_srgb;
    device_.set_texture(0, frame.copies.copy_color(frame.framebuffer));
    device_.set_uniforms(slots::pass, to_srgb ? 1U : 0U);
    device_.draw_fullscreen({program("scene/convert_srgb.frag")});
}

} // namespace mote
