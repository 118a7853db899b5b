#include "assets/builtin_textures.hpp"
#include "assets/exif.hpp"
#include "assets/mesh_samples.hpp"
#include "format/files.hpp"
#include "format/limits.hpp"

#include <sys/stat.h>

namespace mote::test {
namespace {

using namespace std::string_literals;

// The PNG, TGA, BMP and HDR samples are 8 x 2 pixels, with a red row above a blue row.
std::string sample_png() {
    std::vector<uint8_t> pixels(8 * 2 * 3);
    for (size_t i = 0; i < 16; ++i)
        pixels[3 * i + (i < 8 ? 0 : 2)] = 255;
    return encode_png(8, 2, 3, pixels.data());
}

std::string sample_tga() { return "\0\0\x0a\0\0\0\0\0\0\0\0\0\x08\0\x02\0\x18\0\x87\xff\0\0\x87\0\0\xff"s; }

std::string sample_bmp() {
    std::string file = "BM" + bytes_of<uint32_t>({102, 0, 54, 40, 8, 2, 24 << 16 | 1, 0, 48, 0, 0, 0, 0});
    for (int i = 0; i < 16; ++i)
        file += i < 8 ? "\xff\0\0"s : "\0\0\xff"s;
    return file;
}

std::string sample_hdr(char exponent = '\x81') {
    const std::string row = "\2\2\0\x08"s, full = "\x88\x80", none = "\x88\0"s, scale = "\x88"s + exponent;
    return "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 2 +X 8\n" + row + full + none + none + scale + row +
           none + none + full + scale;
}

// 8 x 8 pixels of mid grey: one block, whose tables have a single code each.
std::string sample_jpeg() {
    const std::string one_code = "\1"s + std::string(16, '\0');
    return "\xff\xd8\xff\xdb\0\x43\0"s + std::string(64, '\1') + "\xff\xc0\0\x0b\x08\0\x08\0\x08\1\1\x11\0"s +
           "\xff\xc4\0\x14\0"s + one_code + "\xff\xc4\0\x14\x10"s + one_code +
           "\xff\xda\0\x08\1\1\0\0\x3f\0\x3f\xff\xd9"s;
}

TEST_CASE("each format decodes to linear colour, top row first") {
    for (const std::string& file : {sample_png(), sample_tga(), sample_bmp(), sample_hdr()}) {
        const Image image = decode_image(file, false);
        REQUIRE(std::pair(image.width, image.height) == std::pair(8, 2));
        CHECK(Vec(texel(image, 7, 0)) == near(Vec(1, 0, 0)));
        CHECK(Vec(texel(image, 7, 1)) == near(Vec(0, 0, 1)));
    }
    CHECK(Vec(texel(decode_image(sample_jpeg(), false), 3, 3)) ==
          near(Vec(srgb_to_linear(128 / 255.0)), 1e-3));
    CHECK(texel(decode_image(sample_hdr('\x87'), false), 0, 0).r == 64);
    CHECK(texel(decode_image(sample_hdr('\xff'), false), 0, 0).r == 65504);
}

TEST_CASE("colour is premultiplied by alpha, unless the file is already premultiplied") {
    const std::string file = one_pixel_png({255, 0, 0, 51});
    CHECK(texel(decode_image(file, false), 0, 0).r == near(0.2, 1e-3));
    CHECK(texel(decode_image(file, true), 0, 0).r == 1);
}

std::string encode_integer(size_t value, size_t size, bool big_endian = true) {
    std::string bytes;
    for (size_t i = 0; i < size; ++i)
        bytes += static_cast<char>(value >> 8 * (big_endian ? size - 1 - i : i));
    return bytes;
}

// A TIFF directory with the image's width, and then its orientation.
std::string exif_block(size_t orientation, bool big_endian) {
    const auto u16 = [&](size_t value) { return encode_integer(value, 2, big_endian); };
    const auto u32 = [&](size_t value) { return encode_integer(value, 4, big_endian); };
    return (big_endian ? "MM" : "II") + u16(42) + u32(10) + u16(0) + u16(2) + u16(0x100) + u16(4) + u32(1) +
           u32(3) + u16(0x112) + u16(3) + u32(1) + u16(orientation) + u16(0) + u32(0);
}

// A PNG of 3 x 2 pixels, whose alphas are 1 2 3 above 4 5 6. The chunk's CRC is not checked.
std::string png_with_exif(const std::string& exif) {
    constexpr size_t after_header = 33;
    std::vector<uint8_t> pixels(6 * 4);
    for (uint8_t i = 0; i < 6; ++i)
        pixels[4 * i + 3] = i + 1;
    return encode_png(3, 2, 4, pixels.data())
        .insert(after_header, encode_integer(exif.size(), 4) + "eXIf" + exif + "CRC!");
}

// An XMP segment and a fill byte come before the EXIF segment.
std::string jpeg_with_exif(const std::string& exif) {
    return sample_jpeg().insert(2, "\xff\xe1\0\x06http\xff\xff\xe1"s + encode_integer(exif.size() + 8, 2) +
                                       "Exif\0\0"s + exif);
}

TEST_CASE("all eight EXIF orientations are applied, in both byte orders") {
    // The specification says where the first row and the first column belong. For 6, they are right and top.
    const std::array<std::string, 10> upright{"123/456/",  "123/456/",  "321/654/",  "654/321/",  "456/123/",
                                              "14/25/36/", "41/52/63/", "63/52/41/", "36/25/14/", "123/456/"};
    for (size_t orientation = 0; orientation < upright.size(); ++orientation) {
        for (const bool big_endian : {false, true}) {
            const std::string exif = exif_block(orientation, big_endian);
            const Image image = decode_image(png_with_exif(exif), false);
            std::string rows;
            for (int y = 0; y < image.height; ++y, rows += '/')
                for (int x = 0; x < image.width; ++x)
                    rows += std::to_string(std::lround(texel(image, x, y).a * 255));
            CHECK(rows == upright[orientation]);

            const ImageOrientation png = read_exif_orientation(png_with_exif(exif)),
                                   jpeg = read_exif_orientation(jpeg_with_exif(exif));
            CHECK(std::array{jpeg.flip_x, jpeg.flip_y, jpeg.transpose} ==
                  std::array{png.flip_x, png.flip_y, png.transpose});
        }
    }
    // The frame header is changed to 4 rows of 8 pixels.
    std::string wide = jpeg_with_exif(exif_block(6, true));
    wide[wide.find("\xff\xc0") + 6] = 4;
    CHECK(decode_image(wide, false, Exif::ignore).width == 8);
    CHECK(decode_image(wide, false).width == 4);
}

TEST_CASE("malformed EXIF data leaves an image as it is stored") {
    const std::string exif = exif_block(6, true);
    for (size_t size = 0; size < exif.size() - 6; ++size) {
        CHECK(decode_image(png_with_exif(exif.substr(0, size)), false).width == 3);
        CHECK(!read_exif_orientation(jpeg_with_exif(exif.substr(0, size))).transpose);
    }
    CHECK(decode_image(png_with_exif(std::string(exif).replace(4, 4, "\xff\xff\xff\xfe")), false).width == 3);
}

TEST_CASE("a model's own texture keeps its stored orientation, for which its UVs were laid out") {
    const auto read = [](const std::string& path) {
        return path == "m.mtl" ? "newmtl m\nmap_Kd a.png\n" : png_with_exif(exif_block(6, false));
    };
    CHECK(decode_obj("mtllib m.mtl\nusemtl m\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3", read)
              .parts.at(0)
              .texture->width == 3);
    const GltfJson document = square_with({{"/images/0/uri", R"("a.png")"},
                                           {"/textures/0/source", "0"},
                                           {"/materials/0/pbrMetallicRoughness/baseColorTexture/index", "0"},
                                           {"/meshes/0/primitives/0/material", "0"}});
    CHECK(decode_gltf(glb(document), read).parts.at(0).texture->width == 3);
}

TEST_CASE("every truncation of an image is refused") {
    for (const std::string& file : {sample_png(), sample_tga(), sample_bmp(), sample_hdr(), sample_jpeg()}) {
        for (size_t size = 0; size < file.size(); ++size) {
            INFO(size, " of ", file.size(), " bytes");
            CHECK_THROWS_AS(decode_image(file.substr(0, size), false), AssetError);
        }
    }
}

TEST_CASE("a size that is over the limit, or more than the file can hold, is refused from the header") {
    AssetFolder files;
    const auto error_code = [&](const std::string& file) {
        files.write("image", file);
        CHECK(!files.texture("image"));
        return files.code;
    };
    CHECK(error_code(sample_png().replace(16, 8, "\0\0\x40\1\0\0\0\1"s)) == "limit_exceeded");
    CHECK(error_code(sample_png().replace(16, 8, std::string(8, '\xff'))) == "limit_exceeded");
    CHECK(files.message_contains("16384"));
    for (const std::string& file :
         {sample_png().replace(16, 8, "\0\0\x40\0\0\0\x40\0"s), sample_tga().replace(12, 4, "\0\x40\0\x40"s),
          sample_jpeg().replace(76, 4, "\x40\0\x40\0"s)}) {
        CHECK(error_code(file) == "bad_asset");
        CHECK(files.message_contains("too short for its 16384 x 16384"));
    }

    std::filesystem::resize_file(files.path("image"), limits::asset_file_bytes + 1);
    CHECK(!files.texture("image"));
    CHECK(files.code == "limit_exceeded");
}

TEST_CASE("a missing file, a pipe or a folder is an error, and its path is still watched") {
    AssetFolder files;
    REQUIRE(mkfifo(files.path("pipe.png").c_str(), 0600) == 0);
    for (const char* name : {"absent.png", "pipe.png", "."}) {
        CHECK(!files.texture(name));
        CHECK(files.code == "missing_asset");
        CHECK(files.paths.size() == 1);
    }
    CHECK(!files.texture("builtin:smoek"));
    CHECK(files.code == "missing_asset");
}

TEST_CASE("each built-in sprite is visible, and transparent at the edges of its cells") {
    const std::vector<std::string> not_sprites{"builtin:square", "builtin:tiles", "builtin:disc",
                                               "builtin:clouds", "builtin:cells", "builtin:streaks",
                                               "builtin:flow"};
    for (const std::string& name : builtin_texture_names()) {
        if (std::ranges::count(not_sprites, name) > 0)
            continue;
        INFO(name);
        const Image& image = *builtin_texture(name);
        const int cell = name == "builtin:flipbook" ? image.width / 4 : image.width;
        double edge = 0, peak = 0;
        for (int along = 0; along < image.width; ++along) {
            peak = std::max(peak, texel(image, along, cell / 2).a);
            for (int start = 0; start < image.width; start += cell)
                for (const int line : {start, start + cell - 1})
                    edge = std::max({edge, texel(image, along, line).a, texel(image, line, along).a});
        }
        CHECK(peak > 0.7);
        CHECK(edge < 0.01);
    }
}

CORPUS_TEST("palette, 16-bit, grey and interlaced PNGs match their plain encodings") {
    const std::string folder = corpus_folder("pngsuite");
    const auto decode = [](const std::string& path) {
        return decode_image(read_file(path, limits::asset_file_bytes).bytes, false);
    };
    const std::vector<std::string> plain_files = files_in(folder + "/expected", ".png");
    CHECK(plain_files.size() > 50);
    for (const std::string& path : plain_files) {
        INFO(path);
        const Image plain = decode(path), image = decode(folder + path.substr(path.rfind('/')));
        REQUIRE(std::pair(image.width, image.height) == std::pair(plain.width, plain.height));
        double worst = 0;
        for (int y = 0; y < image.height; ++y)
            for (int x = 0; x < image.width; ++x)
                worst = std::max(worst, glm::distance(texel(image, x, y), texel(plain, x, y)));
        CHECK(worst < 0.025); // One 8-bit step per channel, the precision of the reference files.
    }
}

CORPUS_TEST("every image of the corpus loads") {
    const std::string folder = corpus_folder("");
    AssetFolder files;
    for (const auto& entry :
         std::filesystem::recursive_directory_iterator(std::filesystem::absolute(folder))) {
        if (entry.path().extension() == ".png" || entry.path().extension() == ".hdr") {
            files.texture(path_text(relative(entry.path(), files.path())));
            CHECK(files.message == std::string());
        }
    }
}

} // namespace
} // namespace mote::test
