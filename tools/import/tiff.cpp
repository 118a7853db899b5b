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
    toff_t position = 0;

    static TiffStream& of(thandle_t handle) { return *static_cast<TiffStream*>(handle); }
    static tmsize_t read(thandle_t handle, void* out, tmsize_t size) {
        TiffStream& stream = of(handle);
        const size_t got = stream.bytes.copy(static_cast<char*>(out), static_cast<size_t>(size),
                                             std::min<toff_t>(stream.position, stream.bytes.size()));
        stream.position += got;
        return static_cast<tmsize_t>(got);
    }
    static toff_t seek(thandle_t handle, toff_t offset, int from) {
        TiffStream& stream = of(handle);
        return stream.position = offset + (from == SEEK_CUR   ? stream.position
                                           : from == SEEK_END ? size(handle)
                                                              : 0);
    }
    static toff_t size(thandle_t handle) { return of(handle).bytes.size(); }
    static tmsize_t write(thandle_t /*handle*/, void* /*bytes*/, tmsize_t /*size*/) { return 0; }
    // libtiff 4.5 rejects some uncompressed tiles unless the file is memory-mapped. It never writes to the
    // mapping.
    static int map(thandle_t handle, void** start, toff_t* length) {
        *start = const_cast<char*>(of(handle).bytes.data());
        *length = size(handle);
        return 1;
    }
    static void unmap(thandle_t /*handle*/, void* /*start*/, toff_t /*length*/) {}
    static int close(thandle_t /*handle*/) { return 0; }
};

// libtiff premultiplies straight alpha, which loses the colour of faint pixels. Marking the alpha as
// premultiplied prevents that. Returns whether the file really is premultiplied.
bool keep_colors_as_stored(TIFF* tiff) {
    uint16_t count = 0;
    const uint16_t* kinds = nullptr;
    if (TIFFGetField(tiff, TIFFTAG_EXTRASAMPLES, &count, &kinds) == 0 || count == 0)
        return false;
    std::vector<uint16_t> claimed(kinds, kinds + count);
    const bool is_premultiplied = std::exchange(claimed[0], EXTRASAMPLE_ASSOCALPHA) == EXTRASAMPLE_ASSOCALPHA;
    TIFFSetField(tiff, TIFFTAG_EXTRASAMPLES, count, claimed.data());
    return is_premultiplied;
}

} // namespace

bool is_tiff(std::string_view bytes) {
    using namespace std::string_view_literals;
    return bytes.starts_with("MM\0*"sv) || bytes.starts_with("II*\0"sv);
}

Bitmap decode_tiff(std::string_view bytes) {
    TIFFSetErrorHandler(nullptr); // The default handlers print to stderr.
    TIFFSetWarningHandler(nullptr);
    TiffStream stream{bytes};
    const std::unique_ptr<TIFF, void (*)(TIFF*)> tiff(
        TIFFClientOpen("texture", "r", &stream, TiffStream::read, TiffStream::write, TiffStream::seek,
                       TiffStream::close, TiffStream::size, TiffStream::map, TiffStream::unmap),
        TIFFClose);
    const char* const damaged = "is a truncated or damaged TIFF";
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

    const bool is_premultiplied = keep_colors_as_stored(tiff.get());
    std::vector<uint32_t> packed(bitmap.pixels.size());
    if (TIFFReadRGBAImageOriented(tiff.get(), width, height, packed.data(), ORIENTATION_TOPLEFT, 1) == 0)
        throw AssetError(damaged);
    std::ranges::transform(packed, bitmap.pixels.begin(), [&](uint32_t pixel) {
        const uint32_t alpha = TIFFGetA(pixel), divisor = is_premultiplied && alpha > 0 ? alpha : 255;
        const auto unpremultiply = [&](uint32_t value) {
            return static_cast<uint8_t>(std::min((value * 255 + divisor / 2) / divisor, 255U));
        };
        return Bitmap::Pixel{unpremultiply(TIFFGetR(pixel)), unpremultiply(TIFFGetG(pixel)),
                             unpremultiply(TIFFGetB(pixel)), static_cast<uint8_t>(alpha)};
    });
    return bitmap;
}

} // namespace mote::importing
