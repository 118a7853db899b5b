#include "assets/base64.hpp"
#include "format/limits.hpp"
#include "import/bitmap.hpp"

#include <fmt/core.h>

#define ZLIB_CONST
#include <zlib.h>

#include <functional>
#include <memory>

namespace mote::importing {
namespace {

// Detects a gzip (RFC 1952) or zlib (RFC 1950) header.
bool is_deflated(std::string_view bytes) {
    return bytes.starts_with("\x1F\x8B") ||
           (bytes.size() >= 2 && (bytes[0] & 0x8F) == 8 &&
            (static_cast<uint8_t>(bytes[0]) * 256 + static_cast<uint8_t>(bytes[1])) % 31 == 0);
}

void inflate_in_chunks(std::string_view bytes, const std::function<void(std::string_view)>& consume) {
    constexpr int detect_header = 32;
    z_stream stream{};
    stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
    stream.avail_in = static_cast<uInt>(bytes.size());
    if (inflateInit2(&stream, MAX_WBITS + detect_header) != Z_OK)
        throw std::bad_alloc();
    const std::unique_ptr<z_stream, int (*)(z_stream*)> cleanup(&stream, inflateEnd);
    std::string chunk(size_t{1} << 16U, '\0');
    for (int status = Z_OK; status != Z_STREAM_END;) {
        stream.next_out = reinterpret_cast<Bytef*>(chunk.data());
        stream.avail_out = static_cast<uInt>(chunk.size());
        status = inflate(&stream, Z_NO_FLUSH);
        if (status != Z_OK && status != Z_STREAM_END)
            throw AssetError("has truncated or corrupt compressed data");
        consume(std::string_view(chunk).substr(0, chunk.size() - stream.avail_out));
    }
}

} // namespace

std::string unwrap_image(std::string_view data) {
    std::string bytes = decode_base64(data).value_or(std::string(data));
    if (!is_deflated(bytes))
        return bytes;
    // A first pass measures the output, so that oversized data is rejected before memory is allocated for it.
    size_t size = 0;
    inflate_in_chunks(bytes, [&](std::string_view chunk) {
        size += chunk.size();
        if (size > limits::asset_file_bytes)
            throw AssetError(fmt::format("decompresses to more than the limit of {} MiB",
                                         limits::asset_file_bytes / limits::mebibyte),
                             AssetError::Kind::too_large);
    });
    std::string image;
    image.reserve(size);
    inflate_in_chunks(bytes, [&](std::string_view chunk) { image += chunk; });
    return image;
}

} // namespace mote::importing
