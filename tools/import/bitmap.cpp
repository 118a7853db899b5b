#include "import/bitmap.hpp"

#include "format/limits.hpp"
#include "format/value.hpp"

#include <fmt/core.h>
#include <glm/gtc/packing.hpp>

#include <algorithm>
#include <cmath>

namespace mote::importing {
namespace {

uint8_t to_byte(double value) { return static_cast<uint8_t>(std::lround(std::clamp(value, 0.0, 1.0) * 255)); }

// Converts a linear half float to an sRGB byte. A half distinguishes all 256 values, so 8-bit images
// round-trip.
uint8_t half_to_srgb_byte(uint16_t half) {
    static const std::vector<uint8_t> lookup = [] {
        std::vector<uint8_t> table(glm::packHalf1x16(1) + 1);
        for (size_t bits = 0; bits < table.size(); ++bits)
            table[bits] = to_byte(linear_to_srgb(glm::unpackHalf1x16(static_cast<uint16_t>(bits))));
        return table;
    }();
    return lookup[std::min<size_t>(half, lookup.size() - 1)];
}

Bitmap to_bitmap(const Image& image, bool is_premultiplied) {
    Bitmap bitmap(image.width, image.height);
    for (size_t i = 0; i < bitmap.pixels.size(); ++i) {
        const float alpha = glm::unpackHalf1x16(image.texels()[4 * i + 3]);
        for (size_t channel = 0; channel < 3; ++channel) {
            const uint16_t half = image.texels()[4 * i + channel];
            bitmap.pixels[i][channel] = half_to_srgb_byte(
                is_premultiplied && alpha > 0 ? glm::packHalf1x16(glm::unpackHalf1x16(half) / alpha) : half);
        }
        bitmap.pixels[i][3] = to_byte(alpha);
    }
    return bitmap;
}

} // namespace

Bitmap::Bitmap(double columns, double rows) {
    if (!(columns >= 1 && rows >= 1))
        throw AssetError("has no pixels");
    if (std::max(columns, rows) > limits::image_side || 4 * columns * rows > limits::asset_file_bytes)
        throw AssetError(fmt::format("is {} x {} pixels, over the limit of {} a side or {} MiB", columns,
                                     rows, limits::image_side, limits::asset_file_bytes / limits::mebibyte),
                         AssetError::Kind::too_large);
    width = static_cast<int>(columns);
    height = static_cast<int>(rows);
    pixels.resize(static_cast<size_t>(width) * height);
}

// Declaring the image premultiplied stops the decoder from multiplying by alpha.
Bitmap decode_bitmap(std::string_view bytes) {
    return is_tiff(bytes) ? decode_tiff(bytes) : to_bitmap(decode_image(bytes, true), false);
}

Bitmap builtin_bitmap(const Image& image) { return to_bitmap(image, true); }

} // namespace mote::importing
