#include "draw/texture_layers.hpp"

#include <glm/common.hpp>
#include <glm/gtc/packing.hpp>

#include <algorithm>
#include <bit>

namespace mote {

glm::vec4 unpack_texel(const uint16_t* halves) {
    return glm::unpackHalf(glm::u16vec4(halves[0], halves[1], halves[2], halves[3]));
}

void append_texel(const glm::vec4& texel, Image::Texels& texels) {
    for (int channel = 0; channel < 4; ++channel)
        texels.push_back(glm::packHalf1x16(texel[channel]));
}

// Where the grid does not divide the image, each cell starts at the nearest texel.
const uint16_t* TextureLayers::first_texel(int layer) const {
    const auto left = static_cast<size_t>((layer % columns * image->width + columns / 2) / columns);
    const auto top = static_cast<size_t>((layer / columns * image->height + rows / 2) / rows);
    return &image->texels()[4 * (top * static_cast<size_t>(image->width) + left)];
}

// Tests a grid of 32 x 32 texels in each cell, from edge to edge.
bool TextureLayers::has_transparent_border() const {
    constexpr int samples = 32;
    for (int cell = 0; cell < count(); ++cell) {
        const uint16_t* const first = first_texel(cell);
        double all = 0, outer_eighth = 0;
        for (int i = 0; i < samples * samples; ++i) {
            const int x = i % samples, y = i / samples,
                      inward = std::min({x, y, samples - 1 - x, samples - 1 - y});
            const uint16_t* const texel =
                first + ptrdiff_t{4} * (y * (height() - 1) / (samples - 1) * image->width +
                                        x * (width() - 1) / (samples - 1));
            // Non-negative half floats compare like their bits.
            const double strength = glm::unpackHalf1x16(*std::max_element(texel, texel + 4));
            if (inward == 0 && strength > 0.001)
                return false;
            all += strength;
            outer_eighth += inward < samples / 8 ? strength : 0;
        }
        if (outer_eighth > 0.02 * all)
            return false;
    }
    return true;
}

int TextureLayers::levels() const {
    return static_cast<int>(std::bit_width(static_cast<unsigned>(std::max(width(), height()))));
}

Image::Texels TextureLayers::mipmaps() const {
    Image::Texels texels;
    for (int layer = 0; layer < count(); ++layer)
        for (ptrdiff_t row = 0; row < height(); ++row)
            texels.insert(texels.end(), first_texel(layer) + 4 * row * image->width,
                          first_texel(layer) + 4 * (row * image->width + width()));

    // Each texel is a bilinear sample of the level before, as OpenGL drivers make it.
    glm::ivec2 size(width(), height());
    for (size_t source = 0; size != glm::ivec2(1); size = glm::max(size / 2, 1)) {
        const glm::ivec2 half = glm::max(size / 2, 1);
        for (int layer = 0; layer < count();
             ++layer, source += 4 * static_cast<size_t>(size.x) * static_cast<size_t>(size.y)) {
            const auto texel = [&](int x, int y) {
                return unpack_texel(
                    &texels[source + 4 * static_cast<size_t>(std::min(y, size.y - 1) * size.x +
                                                             std::min(x, size.x - 1))]);
            };
            for (int i = 0; i < half.x * half.y; ++i) {
                const glm::vec2 at = (glm::vec2(glm::ivec2(i % half.x, i / half.x)) + 0.5F) *
                                         glm::vec2(size) / glm::vec2(half) -
                                     0.5F,
                                weight = glm::fract(at);
                const glm::ivec2 low(at);
                append_texel(
                    glm::mix(glm::mix(texel(low.x, low.y), texel(low.x + 1, low.y), weight.x),
                             glm::mix(texel(low.x, low.y + 1), texel(low.x + 1, low.y + 1), weight.x),
                             weight.y),
                    texels);
            }
        }
    }
    return texels;
}

} // namespace mote
