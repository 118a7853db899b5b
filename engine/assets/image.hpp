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
    std::vector<uint16_t> texels; // RGBA as 16-bit floats, top row first.
};

// `what()` completes "the file ...".
struct AssetError : std::runtime_error {
    enum class Kind { damaged, missing, wrong_case, too_large };

    // Without a remedy of its own, the usual one for its kind is given.
    explicit AssetError(const std::string& reason, Kind what_kind = Kind::damaged, std::string help = "")
        : std::runtime_error(reason), kind(what_kind), remedy(std::move(help)) {}

    Kind kind;
    std::string remedy;
};

// Throws AssetError. With `is_premultiplied`, the file's colours are taken as already multiplied by alpha.
Image decode_image(std::string_view bytes, bool is_premultiplied);

// Of 8-bit pixels with 3 or 4 channels, top row first.
std::string encode_png(int width, int height, int channels, const uint8_t* pixels);

} // namespace mote
