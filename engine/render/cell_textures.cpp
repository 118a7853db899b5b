#include "render/cell_textures.hpp"

#include "compiler/analysis/backend_choice.hpp"

#include <fmt/core.h>
#include <glm/gtc/packing.hpp>

namespace mote {
namespace {

// Where the grid does not divide the image, each cell starts at the nearest texel.
const uint16_t* first_texel(const Image& image, int cell, int columns, int rows) {
    const auto left = static_cast<size_t>((cell % columns * image.width + columns / 2) / columns);
    const auto top = static_cast<size_t>((cell / columns * image.height + rows / 2) / rows);
    return &image.texels[4 * (top * static_cast<size_t>(image.width) + left)];
}

// Judged by 32 x 32 texels of each cell, from edge to edge.
bool has_clear_rims(const Image& image, int columns, int rows) {
    constexpr int samples = 32;
    const int width = image.width / columns, height = image.height / rows;
    for (int cell = 0; cell < columns * rows; ++cell) {
        const uint16_t* const first = first_texel(image, cell, columns, rows);
        double all = 0, outer_eighth = 0;
        for (int i = 0; i < samples * samples; ++i) {
            const int x = i % samples, y = i / samples,
                      inward = std::min({x, y, samples - 1 - x, samples - 1 - y});
            const uint16_t* const texel =
                first + ptrdiff_t{4} * (y * (height - 1) / (samples - 1) * image.width +
                                        x * (width - 1) / (samples - 1));
            // Halves that are not negative are in the order of their bits.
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

// Into the bound array texture.
void upload_cells(const Image& image, int columns, int rows) {
    const int width = image.width / columns, height = image.height / rows;
    GLint largest = 0;
    glGetIntegerv(GL_MAX_TEXTURE_SIZE, &largest);
    if (std::max(width, height) > largest)
        throw Unsupported(
            fmt::format("a texture of {} x {} pixels is needed, and this OpenGL allows {} a side", width,
                        height, largest));
    glTexImage3D(GL_TEXTURE_2D_ARRAY, 0, GL_RGBA16F, width, height, columns * rows, 0, GL_RGBA, GL_HALF_FLOAT,
                 nullptr);
    gl::check_memory("a texture");

    glPixelStorei(GL_UNPACK_ROW_LENGTH, image.width);
    for (int cell = 0; cell < columns * rows; ++cell)
        glTexSubImage3D(GL_TEXTURE_2D_ARRAY, 0, 0, 0, cell, width, height, 1, GL_RGBA, GL_HALF_FLOAT,
                        first_texel(image, cell, columns, rows));

    glPixelStorei(GL_UNPACK_ROW_LENGTH, 0);

    glGenerateMipmap(GL_TEXTURE_2D_ARRAY);
    glTexParameteri(GL_TEXTURE_2D_ARRAY, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    glTexParameteri(GL_TEXTURE_2D_ARRAY, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glTexParameteri(GL_TEXTURE_2D_ARRAY, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
}

} // namespace

bool CellTextures::bind(const std::shared_ptr<const Image>& image, const Int2& grid, GLuint unit) {
    std::map<std::array<int, 2>, Cut>& cuts = textures_[image];
    glActiveTexture(GL_TEXTURE0 + unit);
    if (!cuts.contains(grid)) {
        Cut cut{{}, has_clear_rims(*image, grid[0], grid[1])};
        glBindTexture(GL_TEXTURE_2D_ARRAY, cut.layers.name());
        upload_cells(*image, grid[0], grid[1]);
        cuts.emplace(grid, std::move(cut));
    }
    const Cut& cut = cuts.at(grid);
    glBindTexture(GL_TEXTURE_2D_ARRAY, cut.layers.name());
    return cut.has_clear_rims;
}

void CellTextures::forget_unused() {
    std::erase_if(textures_, [](const auto& entry) { return entry.first.expired(); });
}

} // namespace mote
