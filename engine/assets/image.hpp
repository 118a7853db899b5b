#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace mote {

// Linear light, multiplied by alpha so that filtering leaves no dark fringe.
struct Image {
    int width = 0, height = 0;
    std::vector<uint16_t> halves; // RGBA as 16-bit floats, top row first.
};

// `what()` completes "the file ...".
struct AssetError : std::runtime_error {
    AssetError(const std::string& reason, bool over_limit = false)
        : std::runtime_error(reason), is_limit(over_limit) {}
    bool is_limit;
};

// Throws AssetError. With `is_premultiplied`, the file's colours are taken as already multiplied by alpha.
Image decode_image(std::string_view bytes, bool is_premultiplied);

// Of 8-bit pixels with 3 or 4 channels, top row first.
std::string encode_png(int width, int height, int channels, const uint8_t* pixels);

} // namespace mote
