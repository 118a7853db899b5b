#include "render/cell_textures.hpp"

#include "compiler/backend_choice.hpp"

#include <fmt/core.h>

namespace mote {
namespace {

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
    for (int cell = 0; cell < columns * rows; ++cell) {
        // Where the grid does not divide the image, each cell starts at the nearest texel.
        const auto left = static_cast<size_t>((cell % columns * image.width + columns / 2) / columns);
        const auto top = static_cast<size_t>((cell / columns * image.height + rows / 2) / rows);
        glTexSubImage3D(GL_TEXTURE_2D_ARRAY, 0, 0, 0, cell, width, height, 1, GL_RGBA, GL_HALF_FLOAT,
                        &image.halves[4 * (top * static_cast<size_t>(image.width) + left)]);
    }
    glPixelStorei(GL_UNPACK_ROW_LENGTH, 0);

    glGenerateMipmap(GL_TEXTURE_2D_ARRAY);
    glTexParameteri(GL_TEXTURE_2D_ARRAY, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    glTexParameteri(GL_TEXTURE_2D_ARRAY, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glTexParameteri(GL_TEXTURE_2D_ARRAY, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
}

} // namespace

void CellTextures::bind(const std::shared_ptr<const Image>& image, const Counts& grid, GLuint unit) {
    std::map<std::array<int, 2>, Layers>& cuts = textures_[image];
    glActiveTexture(GL_TEXTURE0 + unit);
    if (!cuts.contains(grid)) {
        Layers layers;
        glBindTexture(GL_TEXTURE_2D_ARRAY, layers.name());
        upload_cells(*image, grid[0], grid[1]);
        cuts.emplace(grid, std::move(layers));
    }
    glBindTexture(GL_TEXTURE_2D_ARRAY, cuts.at(grid).name());
}

void CellTextures::forget_unused() {
    std::erase_if(textures_, [](const auto& entry) { return entry.first.expired(); });
}

} // namespace mote
