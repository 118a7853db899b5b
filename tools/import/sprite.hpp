#pragma once

#include "import/bitmap.hpp"
#include "import/draft.hpp"

#include <memory>

namespace mote::importing {

// One image that a particle can show.
struct Sprite {
    std::string name;   // As its source has it; or builtin:NAME.
    std::string origin; // The path of the file that it is from, if there is one.
    Bitmap bitmap;
    std::string file;      // The bytes of an image file that an effect can use as they are, if there is one.
    double resolution = 1; // Texels to a pixel of the source's world.
    bool is_builtin = false;
};
using SpriteRef = std::shared_ptr<const Sprite>;

// Throws AssetError. A name such as spark@2x.png sets the resolution, as it does in PixiJS.
SpriteRef decode_sprite(const std::string& name, const std::string& origin, std::string bytes);
// Null for an unknown name.
SpriteRef builtin_sprite(const std::string& name);
inline constexpr double builtin_sprite_pixels = 64;

// With its levels multiplied by its alpha.
SpriteRef premultiplied(const Sprite& sprite);

// The one texture of an imported emitter.
struct Art {
    std::string stem, extension; // Of a file name that is safe on any system; or builtin:NAME and nothing.
    std::string file;            // Empty for a built-in one.
    std::vector<std::string> origins;
    double width = 1, height = 1; // Of a cell, in pixels of the source's world.
    double brightness = 1;        // The mean level of what is opaque, from 0 to 1.
    Draft flipbook;               // The grid, if there are several cells.
};

// Several sprites become a sheet with that name, each in the middle of its cell. Throws AssetError.
Art make_art(const std::vector<SpriteRef>& sprites, const std::string& sheet_name);

} // namespace mote::importing
