#pragma once

#include <string_view>

namespace mote {

// The steps that turn stored pixels upright. The flips are applied first, and then the transposition.
struct ImageOrientation {
    bool flip_x = false, flip_y = false, transpose = false;
};

// Reads the EXIF orientation of a JPEG or PNG file. Like a picture viewer, it treats missing or malformed
// metadata as upright.
ImageOrientation read_exif_orientation(std::string_view file);

} // namespace mote
