#include "assets/image.hpp"
#include "format/files.hpp"
#include "format/limits.hpp"
#include "support/gl_harness.hpp"

#include <glm/gtc/packing.hpp>

namespace mote::test {
namespace {

// As in tools/gallery.sh. Later on, crowds and cloth have magnified the rounding of each instruction set.
constexpr double stored_time = 0.6;

std::string bytes_in(const std::string& path) {
    const FileContent content = read_file(path, limits::asset_file_bytes);
    REQUIRE_MESSAGE(content.error == FileContent::Error::none, path, " is missing: run tools/gallery.sh");
    return content.bytes;
}

// The differences between the means of blocks of pixels, in 8-bit levels. Drivers disagree about single
// pixels, at edges and in thin lines, but not about blocks.
std::vector<double> differences(const Picture& picture, const Image& stored) {
    constexpr int block = 5;
    std::vector<double> all;
    for (int top = 0; top + block <= stored.height; top += block) {
        for (int left = 0; left + block <= stored.width; left += block) {
            Vec sum(0);
            for (int i = 0; i < block * block; ++i) {
                const int x = left + i % block, y = top + i / block;
                const uint16_t* rgb = &stored.texels()[4 * static_cast<size_t>(y * stored.width + x)];
                sum +=
                    pixel(picture, x, y) - encoded({glm::unpackHalf1x16(rgb[0]), glm::unpackHalf1x16(rgb[1]),
                                                    glm::unpackHalf1x16(rgb[2])});
            }
            all.push_back(std::max({std::abs(sum.x), std::abs(sum.y), std::abs(sum.z)}) / (block * block));
        }
    }
    return all;
}

TEST_CASE("each effect of the gallery looks as its stored picture does") {
    const std::vector<std::string> files = files_in(source_path("effects"), ".json");
    CHECK(files.size() == files_in(source_path("tests/render/pictures"), ".png").size());
    for (const std::string& path : files) {
        INFO(path, ": if it was meant to change, run tools/gallery.sh");
        const std::string name = path_text(native_path(path).stem()), effect = bytes_in(path);
        const Image stored =
            decode_image(bytes_in(source_path("tests/render/pictures/" + name + ".png")), false);
        std::vector<double> found =
            differences(picture_of(effect, stored_time, stored.width, stored.height, path), stored);
        std::sort(found.begin(), found.end());
        CHECK(found[found.size() / 2] < 1.5);
        CHECK(found[found.size() * 98 / 100] < 6);
        CHECK(found.back() < 24);
    }
}

TEST_CASE("the gallery page shows each effect's picture and text") {
    const std::string page = bytes_in(source_path("docs/gallery.md"));
    for (const std::string& path : files_in(source_path("effects"), ".json")) {
        INFO(path, ": run tools/gallery.sh");
        const std::string picture = "images/" + path_text(native_path(path).stem()) + ".png",
                          effect = bytes_in(path);
        CHECK(effect.starts_with("// "));
        CHECK(page.find(effect.substr(effect.find('\n'))) != std::string::npos);
        CHECK(page.find(picture) != std::string::npos);
        CHECK(decode_image(bytes_in(source_path("docs/" + picture)), false).width > 0);
    }
}

} // namespace
} // namespace mote::test
