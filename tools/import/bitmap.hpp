#pragma once

#include "assets/image.hpp"

#include <array>
#include <cassert>

// Decodes the images of imported effects. Every function here throws AssetError on bad input.
namespace mote::importing {

// 8-bit sRGB with straight alpha, top row first.
struct Bitmap {
    using Pixel = std::array<uint8_t, 4>;

    // Creates a transparent bitmap. Throws if the size is empty or exceeds the image limits.
    Bitmap(double columns, double rows);

    size_t index(int x, int y) const {
        assert(x >= 0 && x < width && y >= 0 && y < height);
        return static_cast<size_t>(y) * width + x;
    }
    Pixel& at(int x, int y) { return pixels[index(x, y)]; }
    const Pixel& at(int x, int y) const { return pixels[index(x, y)]; }
    std::string png() const { return encode_png(width, height, 4, pixels.front().data()); }

    int width, height;
    std::vector<Pixel> pixels;
};

// Decodes any texture format that an effect file can use, or TIFF.
Bitmap decode_bitmap(std::string_view bytes);
Bitmap decode_tiff(std::string_view bytes);
Bitmap builtin_bitmap(const Image& image);
bool is_tiff(std::string_view bytes);

// Returns the image file in embedded data, after undoing any base64 encoding and gzip or zlib compression.
std::string unwrap_image(std::string_view data);

} // namespace mote::importing
