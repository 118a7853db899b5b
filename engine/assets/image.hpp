#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace mote {

// A texture in linear colour, premultiplied by alpha so that filtering leaves no dark fringe.
class Image {
public:
    using Texels = std::vector<uint16_t>; // RGBA as 16-bit floats, top row first.

    Image() = default;
    Image(int columns, int rows, Texels texels = {})
        : width(columns), height(rows), texels_(std::move(texels)) {}
    // Returns an image whose texels are generated when they are first read.
    static Image deferred(int columns, int rows, std::function<Texels()> generate);

    const Texels& texels() const; // Thread-safe.
    Texels& texels();

    int width = 0, height = 0;

private:
    struct Deferred;
    Texels texels_;
    std::shared_ptr<Deferred> deferred_; // Copies share it until they change.
};

// An error in finding or decoding a file. `what()` completes the sentence "the file ...".
struct AssetError : std::runtime_error {
    enum class Kind { damaged, missing, wrong_case, too_large };

    // An empty `suggestion` selects the default one for the kind of error.
    explicit AssetError(const std::string& reason, Kind error_kind = Kind::damaged,
                        std::string suggestion = "")
        : std::runtime_error(reason), kind(error_kind), help(std::move(suggestion)) {}

    Kind kind;
    std::string help;
};

// Whether decoding turns an image upright by its EXIF orientation.
enum class Exif { apply, ignore };

// How a file's colour channels are encoded.
enum class ColorSpace { srgb, linear };
inline std::vector<std::string> choices(ColorSpace /*tag*/) { return {"srgb", "linear"}; }

// Decodes a PNG, JPEG, TGA, BMP or Radiance HDR file. `is_premultiplied` says that its colours are already
// multiplied by alpha, or must not be. Throws AssetError.
Image decode_image(std::string_view bytes, bool is_premultiplied, Exif exif = Exif::apply,
                   ColorSpace color_space = ColorSpace::srgb);

// Returns whether every texel has an alpha of 1.
bool is_opaque(const Image& image);

// Returns the memory that an image's texels would occupy, judging by its header alone. Throws AssetError.
uint64_t decoded_image_bytes(std::string_view bytes);

// Encodes 8-bit pixels with 3 or 4 channels, top row first, as a PNG file.
std::string encode_png(int width, int height, int channels, const uint8_t* pixels);

} // namespace mote
