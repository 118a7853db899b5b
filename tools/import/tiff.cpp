#include "format/limits.hpp"
#include "import/bitmap.hpp"

#include <tiffio.h>

#include <algorithm>
#include <cstdio>
#include <memory>
#include <utility>

namespace mote::importing {
namespace {

struct TiffStream {
    std::string_view bytes;
    toff_t at = 0;

    static TiffStream& of(thandle_t handle) { return *static_cast<TiffStream*>(handle); }
    static tmsize_t read(thandle_t handle, void* out, tmsize_t size) {
        TiffStream& stream = of(handle);
        const size_t got = stream.bytes.copy(static_cast<char*>(out), static_cast<size_t>(size),
                                             std::min<toff_t>(stream.at, stream.bytes.size()));
        stream.at += got;
        return static_cast<tmsize_t>(got);
    }
    static toff_t seek(thandle_t handle, toff_t offset, int from) {
        TiffStream& stream = of(handle);
        return stream.at = offset + (from == SEEK_CUR ? stream.at : from == SEEK_END ? size(handle) : 0);
    }
    static toff_t size(thandle_t handle) { return of(handle).bytes.size(); }
    static tmsize_t write(thandle_t /*handle*/, void* /*bytes*/, tmsize_t /*size*/) { return 0; }
    // Unless the file is mapped, libtiff 4.5 refuses some uncompressed tiles. It only reads from the map.
    static int map(thandle_t handle, void** start, toff_t* length) {
        *start = const_cast<char*>(of(handle).bytes.data());
        *length = size(handle);
        return 1;
    }
    static void unmap(thandle_t /*handle*/, void* /*start*/, toff_t /*length*/) {}
    static int close(thandle_t /*handle*/) { return 0; }
};

// libtiff multiplies colours by a straight alpha, which loses the faint ones, unless it is told that they
// already are. Returns whether they really are.
bool keep_colors_as_stored(TIFF* tiff) {
    uint16_t count = 0;
    const uint16_t* kinds = nullptr;
    if (TIFFGetField(tiff, TIFFTAG_EXTRASAMPLES, &count, &kinds) == 0 || count == 0)
        return false;
    std::vector<uint16_t> claimed(kinds, kinds + count);
    const bool is_multiplied = std::exchange(claimed[0], EXTRASAMPLE_ASSOCALPHA) == EXTRASAMPLE_ASSOCALPHA;
    TIFFSetField(tiff, TIFFTAG_EXTRASAMPLES, count, claimed.data());
    return is_multiplied;
}

} // namespace

bool is_tiff(std::string_view bytes) {
    using namespace std::string_view_literals;
    return bytes.starts_with("MM\0*"sv) || bytes.starts_with("II*\0"sv);
}

Bitmap decode_tiff(std::string_view bytes) {
    TIFFSetErrorHandler(nullptr); // They print.
    TIFFSetWarningHandler(nullptr);
    TiffStream stream{bytes};
    const std::unique_ptr<TIFF, void (*)(TIFF*)> tiff(
        TIFFClientOpen("texture", "r", &stream, TiffStream::read, TiffStream::write, TiffStream::seek,
                       TiffStream::close, TiffStream::size, TiffStream::map, TiffStream::unmap),
        TIFFClose);
    const char* const damaged = "is a cut-off or damaged TIFF";
    if (!tiff)
        throw AssetError(damaged);
    uint32_t width = 0, height = 0;
    TIFFGetField(tiff.get(), TIFFTAG_IMAGEWIDTH, &width);
    TIFFGetField(tiff.get(), TIFFTAG_IMAGELENGTH, &height);
    Bitmap bitmap(width, height);
    if ((TIFFIsTiled(tiff.get()) != 0 ? TIFFTileSize64(tiff.get()) : TIFFStripSize64(tiff.get())) >
        limits::asset_file_bytes)
        throw AssetError(damaged);

    uint16_t samples = 0, bits = 0;
    TIFFGetFieldDefaulted(tiff.get(), TIFFTAG_SAMPLESPERPIXEL, &samples);
    TIFFGetFieldDefaulted(tiff.get(), TIFFTAG_BITSPERSAMPLE, &bits);
    if (samples == 2 && bits != 8) // libtiff would drop the alpha.
        throw AssetError("is a grey TIFF with alpha, which is read only at 8 bits");

    const bool is_multiplied = keep_colors_as_stored(tiff.get());
    std::vector<uint32_t> packed(bitmap.pixels.size());
    if (TIFFReadRGBAImageOriented(tiff.get(), width, height, packed.data(), ORIENTATION_TOPLEFT, 1) == 0)
        throw AssetError(damaged);
    std::ranges::transform(packed, bitmap.pixels.begin(), [&](uint32_t pixel) {
        const uint32_t alpha = TIFFGetA(pixel), whole = is_multiplied && alpha > 0 ? alpha : 255;
        const auto straight = [&](uint32_t level) {
            return static_cast<uint8_t>(std::min((level * 255 + whole / 2) / whole, 255U));
        };
        return Bitmap::Pixel{straight(TIFFGetR(pixel)), straight(TIFFGetG(pixel)), straight(TIFFGetB(pixel)),
                             static_cast<uint8_t>(alpha)};
    });
    return bitmap;
}

} // namespace mote::importing
