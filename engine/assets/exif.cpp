#include "assets/exif.hpp"

#include <algorithm>
#include <cstdint>

// Sources: CIPA DC-008 (Exif) for the APP1 segment and the Orientation tag, TIFF 6.0 for the layout of an
// image file directory, and the PNG specification (third edition) for the eXIf chunk.
namespace mote {
namespace {

constexpr std::string_view exif_signature{"Exif\0\0", 6};

// Reads an unsigned integer of up to 4 bytes. It returns 0 if the integer does not lie within `bytes`.
uint32_t read_unsigned(std::string_view bytes, uint64_t offset, size_t size, bool big_endian = true) {
    uint32_t value = 0;
    for (size_t i = 0; i < size && offset + size <= bytes.size(); ++i)
        value = value << 8U | static_cast<uint8_t>(bytes[offset + (big_endian ? i : size - 1 - i)]);
    return value;
}

std::string_view exif_of_jpeg(std::string_view file) {
    constexpr uint32_t fill_byte = 0xFF, app1 = 0xE1, start_of_scan = 0xDA;
    for (size_t offset = 2; offset + 4 <= file.size() && file[offset] == '\xFF';) {
        const uint32_t marker = read_unsigned(file, offset + 1, 1),
                       length = read_unsigned(file, offset + 2, 2);
        if (marker == fill_byte) {
            ++offset;
            continue;
        }
        if (marker == start_of_scan || length < 2)
            break;
        // XMP metadata uses APP1 segments too.
        if (const std::string_view segment = file.substr(offset + 4, length - 2);
            marker == app1 && segment.starts_with(exif_signature))
            return segment;
        offset += 2 + length;
    }
    return {};
}

std::string_view exif_of_png(std::string_view file) {
    constexpr uint64_t chunk_overhead = 12; // The length, the type and the CRC.
    for (uint64_t offset = 8; offset + chunk_overhead <= file.size();
         offset += chunk_overhead + read_unsigned(file, offset, 4))
        if (file.substr(offset + 4, 4) == "eXIf")
            return file.substr(offset + 8, read_unsigned(file, offset, 4));
    return {};
}

// Returns the Orientation tag of the first directory, or 0. The second directory describes the thumbnail.
uint32_t orientation_tag(std::string_view tiff) {
    constexpr uint32_t orientation = 0x0112, short_type = 3, long_type = 4, entry_bytes = 12;
    if (!tiff.starts_with("II") && !tiff.starts_with("MM"))
        return 0;
    const auto read = [&](uint64_t offset, size_t size) {
        return read_unsigned(tiff, offset, size, tiff.front() == 'M');
    };
    const uint64_t directory = read(4, 4);
    const uint64_t end = std::min<uint64_t>(directory + 2 + entry_bytes * read(directory, 2), tiff.size());
    for (uint64_t entry = directory + 2; entry < end; entry += entry_bytes)
        if (const uint32_t type = read(entry + 2, 2);
            read(entry, 2) == orientation && (type == short_type || type == long_type))
            return read(entry + 8, type == short_type ? 2 : 4);
    return 0;
}

} // namespace

ImageOrientation read_exif_orientation(std::string_view file) {
    std::string_view exif = file.starts_with("\xFF\xD8")  ? exif_of_jpeg(file)
                            : file.starts_with("\x89PNG") ? exif_of_png(file)
                                                          : std::string_view();
    // The signature belongs to JPEG, but some encoders copy it into a PNG.
    if (exif.starts_with(exif_signature))
        exif.remove_prefix(exif_signature.size());
    const uint32_t tag = orientation_tag(exif);
    return {.flip_x = tag == 2 || tag == 3 || tag == 7 || tag == 8,
            .flip_y = tag == 3 || tag == 4 || tag == 6 || tag == 7,
            .transpose = tag >= 5 && tag <= 8};
}

} // namespace mote
