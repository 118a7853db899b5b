#include "render/film.hpp"

#include <algorithm>

namespace mote {
namespace {

// The glow is the mean of this many of the smallest levels, so that it covers the same share of a picture of
// any size.
constexpr size_t glowing_levels = 6;
constexpr int smallest_side = 6;

std::vector<Target> halvings_of(int width, int height) {
    std::vector<Target> levels;
    do {
        width = (width + 1) / 2;
        height = (height + 1) / 2;
        levels.emplace_back(width, height, gl::Texture::rgba_half);
    } while (std::min(width, height) >= 2 * smallest_side);
    return levels;
}

} // namespace

// After Jimenez 2014, "Next generation post processing in Call of Duty: Advanced Warfare": halve the picture
// again and again, then blur each level back up into the one before.
const gl::Texture& PostProcess::glow_of(const gl::Texture& light, int width, int height, const Scene& scene) {
    Bloom& bloom = bloom_ ? *bloom_ : bloom_.emplace();
    if (bloom.width != width || bloom.height != height) {
        bloom.levels = halvings_of(width, height);
        bloom.width = width;
        bloom.height = height;
    }

    bloom.shrink.use();
    const gl::Texture* larger = &light;
    for (const Target& level : bloom.levels) {
        const bool is_first = larger == &light;
        glUniform1f(bloom.shrink.location("exposure"), is_first ? static_cast<float>(scene.exposure) : 1);
        glUniform1f(bloom.shrink.location("threshold"),
                    is_first ? static_cast<float>(scene.bloom_threshold) : 0);
        level.bind();
        larger->bind(0);
        screen_.draw();
        larger = &level.texture;
    }

    bloom.grow.use();
    glEnable(GL_BLEND);
    glBlendFunc(GL_CONSTANT_ALPHA, GL_ONE_MINUS_CONSTANT_ALPHA);
    for (size_t gathered = 1; gathered < bloom.levels.size(); ++gathered) {
        const size_t from = bloom.levels.size() - gathered;
        glBlendColor(0, 0, 0, gathered < glowing_levels ? 1 - 1 / static_cast<float>(gathered + 1) : 1);
        bloom.levels[from - 1].bind();
        bloom.levels[from].texture.bind(0);
        screen_.draw();
    }
    glDisable(GL_BLEND);
    return bloom.levels.front().texture;
}

void PostProcess::develop(Canvas& canvas, const Scene& scene, const ViewOptions& options,
                          GLuint framebuffer) {
    const gl::Texture& light = canvas.finish();
    (scene.bloom > 0 ? glow_of(light, canvas.width(), canvas.height(), scene) : light).bind(1);
    light.bind(0);

    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glViewport(0, 0, canvas.width(), canvas.height());
    encode_.use();
    glUniform1i(encode_.location("glow"), 1);
    glUniform1i(encode_.location("transparent"), options.is_transparent ? 1 : 0);
    glUniform1i(encode_.location("overdraw"), options.shows_overdraw ? 1 : 0);
    glUniform1f(encode_.location("exposure"), static_cast<float>(scene.exposure));
    glUniform1f(encode_.location("bloom"), static_cast<float>(scene.bloom));
    glUniform1i(encode_.location("tone_map"), static_cast<GLint>(scene.tone_map));
    screen_.draw();
}

} // namespace mote
