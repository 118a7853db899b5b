#pragma once

#include "assets/image.hpp"

#include <glm/vec4.hpp>

#include <array>

namespace mote {

glm::vec4 unpack_texel(const uint16_t* halves);
void append_texel(const glm::vec4& texel, Image::Texels& texels);

// An image as a texture with a layer for each cell of a grid. Each layer has its own mipmaps and edges, so no
// filter reaches from one cell into the next. A cube map's faces are in the order +X, -X, +Y, -Y, +Z, -Z.
struct TextureLayers {
    enum class Kind { plain, array, cube_map };

    std::shared_ptr<const Image> image;
    Kind kind = Kind::plain;
    int columns = 1, rows = 1;

    int width() const { return image->width / columns; }
    int height() const { return image->height / rows; }
    int count() const { return columns * rows; }
    const uint16_t* first_texel(int layer) const; // Its rows are the image's width apart.
    // Tells apart the textures of one image.
    using Key = std::array<int, 3>;
    Key key() const { return {static_cast<int>(kind), columns, rows}; }

    // Returns whether every layer fades out well within its edges.
    bool has_transparent_border() const;
    // Returns every mipmap level from the largest to 1 x 1. Each holds all layers, without gaps.
    Image::Texels mipmaps() const;
    int levels() const;
};

} // namespace mote
