#pragma once

#include "import/bitmap.hpp"
#include "import/json_value.hpp"

#include <memory>

namespace mote::importing {

// One image that a particle can show.
struct Sprite {
    std::string name;   // The name in the source file, or builtin:NAME.
    std::string origin; // The path of the file that it came from; empty if there is none.
    Bitmap bitmap;
    std::string file;      // The encoded image, if an effect can use that format directly.
    double resolution = 1; // Texels per source pixel.
    bool is_builtin = false;
};
using SpriteRef = std::shared_ptr<const Sprite>;

// Decodes an image, or throws AssetError. A name such as spark@2x.png sets the resolution, as in PixiJS.
SpriteRef decode_sprite(const std::string& name, const std::string& origin, std::string bytes);
// Returns a built-in texture, or null for an unknown name.
SpriteRef builtin_sprite(const std::string& name);
inline constexpr double builtin_sprite_pixels = 64; // The width of a built-in texture, in source pixels.

// Returns a copy with its colour channels multiplied by alpha.
SpriteRef premultiplied(const Sprite& sprite);

// The texture of an imported emitter: one sprite or a sprite sheet.
struct EmitterTexture {
    std::string stem, extension;      // A portable file name, or builtin:NAME with no extension.
    std::string file;                 // The encoded image; empty for a built-in texture.
    std::vector<std::string> origins; // The paths of the files that it was made from.
    double width = 1, height = 1;     // The size of one cell, in source pixels.
    double brightness = 1;            // The alpha-weighted mean of the largest channel, from 0 to 1.
    JsonValue flipbook;               // The grid, if there are several cells.
};

// Makes the texture from one or more sprites. Several are packed into a sheet named after `sheet_name`, each
// centred in its cell. Throws AssetError.
EmitterTexture make_emitter_texture(const std::vector<SpriteRef>& sprites, const std::string& sheet_name);

} // namespace mote::importing
