#pragma once

#include "assets/image.hpp"

#include <array>

// Images as the sources hold them. All of these throw AssetError.
namespace mote::importing {

// 8-bit sRGB with straight alpha, top row first.
struct Bitmap {
    using Pixel = std::array<uint8_t, 4>;

    // Clear. The size is held to the limits.
    Bitmap(double columns, double rows);

    Pixel& at(int x, int y) { return pixels[static_cast<size_t>(y) * width + x]; }
    const Pixel& at(int x, int y) const { return pixels[static_cast<size_t>(y) * width + x]; }
    std::string png() const { return encode_png(width, height, 4, pixels.front().data()); }

    int width, height;
    std::vector<Pixel> pixels;
};

// Of what an effect can use as a texture, and of TIFF.
Bitmap decode_bitmap(std::string_view bytes);
Bitmap decode_tiff(std::string_view bytes);
Bitmap builtin_bitmap(const Image& image);
bool is_tiff(std::string_view bytes);

// The image file in embedded data, under any base64 and any gzip or zlib.
std::string unwrap_image(std::string_view data);

} // namespace mote::importing
