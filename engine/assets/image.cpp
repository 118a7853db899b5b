#include "assets/image.hpp"

#include "assets/exif.hpp"
#include "format/limits.hpp"
#include "format/value.hpp"

#include <fmt/core.h>
#include <glm/gtc/packing.hpp>

#include <algorithm>
#include <cassert>
#include <cstdlib>
#include <memory>
#include <mutex>
#include <utility>

namespace {

// stb grows its buffer for as long as a PNG's data inflates, whatever size the header gives. Its allocator
// hooks take no user pointer, so the limit is thread-local.
thread_local size_t max_buffer_bytes = 0;
thread_local bool exceeded_buffer_limit = false;

[[maybe_unused]] void* grow_buffer(void* buffer, size_t size) {
    exceeded_buffer_limit |= size > max_buffer_bytes;
    return exceeded_buffer_limit ? nullptr : std::realloc(buffer, size);
}

} // namespace

#define STBI_MALLOC std::malloc
#define STBI_REALLOC grow_buffer
#define STBI_FREE std::free

// stb's functions are static, so that they do not collide with a host's own copy of stb.
#ifndef __clang_analyzer__
#define STB_IMAGE_STATIC
#define STB_IMAGE_IMPLEMENTATION
#define STB_IMAGE_WRITE_STATIC
#define STB_IMAGE_WRITE_IMPLEMENTATION
#endif
#define STBI_NO_STDIO
#define STBI_WRITE_NO_STDIO
#define STBI_ONLY_PNG
#define STBI_ONLY_JPEG
#define STBI_ONLY_TGA
#define STBI_ONLY_BMP
#define STBI_ONLY_HDR
#include <stb_image.h>
#include <stb_image_write.h>

namespace mote {
namespace {

// An input stream for stb that detects truncation. For most formats, stb reads zeros past the end of a file
// and reports success.
struct ImageStream {
    std::string_view rest;
    // The size of stb's first request, which fills its read-ahead buffer. A request of any other size needs
    // all of its bytes.
    int buffer_size = 0;
    bool overran = false;
    bool is_radiance = rest.starts_with("#?");

    static int read(void* self, char* out, int size) {
        auto& stream = *static_cast<ImageStream*>(self);
        stream.buffer_size = stream.buffer_size == 0 ? size : stream.buffer_size;
        const auto count = static_cast<int>(stream.rest.copy(out, static_cast<size_t>(size)));
        stream.rest.remove_prefix(static_cast<size_t>(count));
        stream.overran |= count < size && (count == 0 || size != stream.buffer_size);
        if (count == 0 && stream.is_radiance) {
            // stb would read zeros for ever as empty runs. Newlines end a header line or a scanline.
            std::fill_n(out, size, '\n');
            return size;
        }
        return count;
    }
    static void skip(void* self, int size) {
        auto& rest = static_cast<ImageStream*>(self)->rest;
        rest.remove_prefix(std::min(rest.size(), static_cast<size_t>(size)));
    }
    static int at_end(void* self) { return static_cast<ImageStream*>(self)->rest.empty() ? 1 : 0; }
};

// Decodes with one of stb's loaders. `to_linear(sample, is_alpha)` converts one channel to a linear float.
template <class Sample, class ToLinear>
Image decode_as(std::string_view bytes, size_t pixels, ImageOrientation orientation,
                Sample* (*load)(const stbi_io_callbacks*, void*, int*, int*, int*, int),
                bool is_premultiplied, ToLinear to_linear) {
    ImageStream stream{bytes};
    const stbi_io_callbacks callbacks{ImageStream::read, ImageStream::skip, ImageStream::at_end};
    Image image;
    image.texels().reserve(pixels * 4); // Runs out of memory, if at all, before decoding.
    const std::unique_ptr<Sample, void (*)(void*)> samples(
        load(&callbacks, &stream, &image.width, &image.height, nullptr, 4), stbi_image_free);
    if (exceeded_buffer_limit)
        throw AssetError("is corrupt: it decompresses to far more data than its pixels need");
    if (!samples && stbi_failure_reason() != nullptr && std::string_view(stbi_failure_reason()) == "outofmem")
        throw std::bad_alloc();
    if (!samples || stream.overran)
        throw AssetError("is truncated or corrupt");

    constexpr float max_half = 65504;
    image.texels().resize(static_cast<size_t>(image.width) * static_cast<size_t>(image.height) * 4);
    const auto width = static_cast<size_t>(image.width), height = static_cast<size_t>(image.height);
    const Sample* rgba = samples.get();
    for (size_t row = 0; row < height; ++row) {
        for (size_t column = 0; column < width; ++column, rgba += 4) {
            const size_t x = orientation.flip_x ? width - 1 - column : column;
            const size_t y = orientation.flip_y ? height - 1 - row : row;
            uint16_t* const texel =
                &image.texels()[4 * (orientation.transpose ? x * height + y : y * width + x)];
            const float alpha = to_linear(rgba[3], true);
            for (size_t channel = 0; channel < 3; ++channel)
                texel[channel] = glm::packHalf1x16(
                    std::min(to_linear(rgba[channel], false) * (is_premultiplied ? 1 : alpha), max_half));
            texel[3] = glm::packHalf1x16(alpha);
        }
    }
    if (orientation.transpose)
        std::swap(image.width, image.height);
    return image;
}

template <class Sample>
float channel_to_linear(Sample value, bool is_alpha) {
    static constexpr size_t max_value = std::numeric_limits<Sample>::max();
    static const std::vector<float> linear = [] {
        std::vector<float> table(max_value + 1);
        for (size_t i = 0; i <= max_value; ++i)
            table[i] = static_cast<float>(srgb_to_linear(static_cast<double>(i) / max_value));
        return table;
    }();
    return is_alpha ? static_cast<float>(value) / max_value : linear[value];
}

// Reads an image's dimensions. A PNG's header is parsed here, because stb gives no size for a very large one.
bool read_size(std::string_view bytes, int64_t& width, int64_t& height) {
    const auto* data = reinterpret_cast<const stbi_uc*>(bytes.data());
    if (bytes.starts_with("\x89PNG") && bytes.size() >= 24) {
        const auto big_endian = [&](size_t at) {
            return int64_t{data[at]} << 24 | data[at + 1] << 16 | data[at + 2] << 8 | data[at + 3];
        };
        width = big_endian(16);
        height = big_endian(20);
        return true;
    }
    int w = 0, h = 0;
    const bool known = stbi_info_from_memory(data, static_cast<int>(bytes.size()), &w, &h, nullptr) != 0;
    width = w;
    height = std::abs(int64_t{h}); // Negative in a top-down BMP.
    return known;
}

// Returns the format's best possible compression. stb allocates the size that a header claims before it reads
// the pixels, so a false size must be caught first.
int64_t max_pixels_per_byte(std::string_view bytes) {
    constexpr int64_t deflated_bits = 1032 * 8, one_bit_blocks = 64 * 8, two_byte_runs = 128 / 2;
    return bytes.starts_with("\x89PNG")    ? deflated_bits
           : bytes.starts_with("\xFF\xD8") ? one_bit_blocks
                                           : two_byte_runs;
}

// Returns an upper bound on a PNG's inflated scanlines in bytes, interlaced or not. It returns 0 for other
// formats, which grow no buffer.
size_t inflated_size(std::string_view bytes, size_t width, size_t height) {
    constexpr size_t depth_at = 24, color_type_at = 25;
    constexpr std::array<size_t, 8> channels{1, 0, 3, 1, 2, 0, 4, 0};
    if (!bytes.starts_with("\x89PNG") || bytes.size() <= color_type_at)
        return 0;
    const auto byte = [&](size_t at) { return static_cast<size_t>(static_cast<unsigned char>(bytes[at])); };
    return (width * std::min<size_t>(byte(depth_at), 16) * channels[byte(color_type_at) % 8] / 8 + 4) *
           height;
}

// Returns the width and height, after checking them against the limit and the file's length.
std::pair<size_t, size_t> checked_size(std::string_view bytes) {
    int64_t width = 0, height = 0;
    if (!read_size(bytes, width, height) || width <= 0 || height <= 0)
        throw AssetError("is not a valid PNG, JPEG, TGA, BMP or HDR image");
    if (std::max(width, height) > limits::image_side)
        throw AssetError(
            fmt::format("is {} x {} pixels, over the limit of {} a side", width, height, limits::image_side),
            AssetError::Kind::too_large);
    if (width * height > max_pixels_per_byte(bytes) * static_cast<int64_t>(bytes.size()))
        throw AssetError(fmt::format("is truncated: it is too short for its {} x {} pixels", width, height));
    return {static_cast<size_t>(width), static_cast<size_t>(height)};
}

} // namespace

uint64_t decoded_image_bytes(std::string_view bytes) {
    const auto [width, height] = checked_size(bytes);
    return uint64_t{width} * height * 4 * sizeof(uint16_t);
}

Image decode_image(std::string_view bytes, bool is_premultiplied, Exif exif, ColorSpace color_space) {
    const auto [width, height] = checked_size(bytes);
    const ImageOrientation orientation =
        exif == Exif::apply ? read_exif_orientation(bytes) : ImageOrientation{};

    // stb's buffers grow by doubling, and some encoders write a little extra data.
    max_buffer_bytes = 2 * (inflated_size(bytes, width, height) + bytes.size()) + limits::mebibyte;
    exceeded_buffer_limit = false;

    const size_t pixels = width * height;
    const auto* data = reinterpret_cast<const stbi_uc*>(bytes.data());
    const auto size = static_cast<int>(bytes.size());
    if (stbi_is_hdr_from_memory(data, size) != 0)
        return decode_as(bytes, pixels, orientation, stbi_loadf_from_callbacks, true,
                         [](float value, bool /*is_alpha*/) { return value; });
    // A linear channel is decoded as alpha is.
    const auto to_linear = [&](auto value, bool is_alpha) {
        return channel_to_linear(value, is_alpha || color_space == ColorSpace::linear);
    };
    if (stbi_is_16_bit_from_memory(data, size) != 0)
        return decode_as(bytes, pixels, orientation, stbi_load_16_from_callbacks, is_premultiplied,
                         to_linear);
    return decode_as(bytes, pixels, orientation, stbi_load_from_callbacks, is_premultiplied, to_linear);
}

struct Image::Deferred {
    std::function<Texels()> generate;
    std::once_flag once;
    Texels texels;
};

Image Image::deferred(int columns, int rows, std::function<Texels()> generate) {
    Image image(columns, rows);
    image.deferred_ = std::make_shared<Deferred>();
    image.deferred_->generate = std::move(generate);
    return image;
}

const Image::Texels& Image::texels() const {
    if (!deferred_)
        return texels_;
    std::call_once(deferred_->once, [this] { deferred_->texels = deferred_->generate(); });
    return deferred_->texels;
}

Image::Texels& Image::texels() {
    if (deferred_) {
        texels_ = std::as_const(*this).texels();
        deferred_.reset();
    }
    return texels_;
}

bool is_opaque(const Image& image) {
    constexpr uint16_t half_one = 0x3C00;
    for (size_t alpha = 3; alpha < image.texels().size(); alpha += 4)
        if (image.texels()[alpha] < half_one)
            return false;
    return true;
}

std::string encode_png(int width, int height, int channels, const uint8_t* pixels) {
    assert(width > 0 && height > 0 && (channels == 3 || channels == 4));
    std::string bytes;
    const auto append = [](void* out, void* data, int size) {
        static_cast<std::string*>(out)->append(static_cast<const char*>(data), static_cast<size_t>(size));
    };
    if (stbi_write_png_to_func(append, &bytes, width, height, channels, pixels, width * channels) == 0)
        throw std::bad_alloc();
    return bytes;
}

} // namespace mote
